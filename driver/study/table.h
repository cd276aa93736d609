/* Results as a JSON array of flat objects, shown as CSV or on the terminal. */
#pragma once
#include "driver/shell/context.h"

typedef struct {
    const char *key, *heading;
    const char *format; /* of a number */
} Column;

const char *csv_cell(Context *context, const char *text);

/* Every key of any row is a column. */
const char *table_csv(Context *context, const Json *rows);

/* Leaves out the columns that no row has. */
void print_table(Context *context, const Json *rows, const Column *columns, int count);
