/* How fast a run goes, and the line on standard error that says so. Nothing here is collective. */
#pragma once
#include "runtime/io/output.h"
#include "runtime/run/options.h"

typedef struct {
    fs_moment first;
    double started, sweep_started, last_report; /* on the clock of fs_seconds */
    double stepping_seconds;
} fs_pace;

double fs_ns_per_cell_step(const fs_pace *pace, const fs_output *output);

/* Returns whether it was time for a report, even a silent one. */
bool fs_report_progress(fs_pace *pace, const fs_output *output, const fs_options *options);

/* For a gradient's further passes over the steps. */
void fs_report_sweep(fs_pace *pace, const fs_options *options, const char *activity, int64_t done,
                     int64_t steps);
void fs_end_progress(const fs_pace *pace, const fs_options *options);
