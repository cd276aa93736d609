/* A run from its start to its end: the start, the time loop, and its three ways to end. How long a step is,
 * and what happens when one fails, is the program's business. */
#pragma once
#include "runtime/run/options.h"

/* A signal then ends the run cleanly, after its current step. */
void fs_catch_signals(void);

/* Returns the exit status. `started` is on the clock of fs_seconds. */
int fs_simulate(fs_grid *grid, const fs_options *options, double started);
