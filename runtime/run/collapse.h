/* Watches for a step that has become so short that the run cannot end. */
#pragma once
#include "runtime/io/output.h"
#include "runtime/run/options.h"

/* Starts as zeros. */
typedef struct {
    double longest_step; /* of the run so far */
    double window_start; /* the time */
    double earlier_mean; /* step of the window before */
    int steps;           /* in this window */
    bool was_examined;
} fs_step_watch;

/* Called after each step, and collective. Returns the cell and the likely cause of a collapse, or "". */
fs_text fs_watch_step(fs_step_watch *watch, const fs_output *output, const fs_options *options);
