/* Many runs of one case, each measured against the truth: what `compare` and `converge` share. */
#pragma once
#include "driver/figure/picture.h"
#include "driver/study/reference.h"
#include "driver/study/table.h"

typedef struct Study Study;
struct Study {
    const char *name; /* of the command, and of its files */
    Strings schemes;  /* NULL stands for the case's own */
    Strings sizes;    /* likewise */
    const char *sweep_key;
    Strings sweep_values;
    Strings defaults; /* settings for the schemes that take them */
    /* If set, changes a trial's request once its model is known, and says what its reference is. */
    void (*adjust)(Context *context, const Study *study, const Model *model, Request *request);
    Truth truth;
    bool is_timed; /* short runs are repeated */

    Trials trials;
    Strings fields; /* to show */
    const char *folder;
    Json *rows;
};

/* Reads --cells and --sweep. */
Study new_study(Context *context, const char *name, Strings schemes);

/* Traces every trial, so that bad input is refused before anything runs. */
void plan_study(Context *context, Study *study);
void run_study(Context *context, Study *study);

/* The table: what each trial was, the command's own columns, and whatever a reader should be wary of. */
void print_study(Context *context, const Study *study, const Column *own, int count);

/* Writes NAME.csv and NAME.json. */
void save_study(Context *context, const Study *study);

/* The field that the table shows errors of. */
const char *measured_field(const Study *study);
double largest_spacing(const Model *model);
