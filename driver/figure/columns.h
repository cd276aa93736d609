/* The tables of numbers that a run writes: history.csv and surface.csv. */
#pragma once
#include "driver/shell/system.h"

typedef struct {
    const char *path;
    Strings names;
    int rows;
    double *values; /* column after column; NaN where a row is cut short */
} Columns;

/* `run` is a run's folder, or a file in it. */
const char *folder_of_run(Context *context, const char *run);
Columns read_columns(Context *context, const char *run, const char *file);

/* Ends the command if there is none. */
double *column_named(Context *context, const Columns *columns, const char *name);
