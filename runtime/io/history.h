/* history.csv: one row of totals and extrema every few steps. */
#pragma once
#include "runtime/io/output.h"

/* The stream on rank 0, for the caller to close, and NULL on the others. It starts with the earlier rows of
 * the history beside `restart`, if that is given. */
FILE *fs_open_history(const fs_output *output, const char *restart);

void fs_record_history(const fs_output *output, FILE *history); /* collective */
