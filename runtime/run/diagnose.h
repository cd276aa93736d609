/* Looks through the whole state. Each call that takes the grid is collective. */
#pragma once
#include "runtime/grid/grid.h"
#include "support/manifest.h"

/* Names the cell that is at fault. */
fs_text fs_describe_fault(fs_grid *grid, const Manifest *manifest);

/* What limits the step most. A rate is the reciprocal of the step at a CFL number of 1. */
typedef struct {
    double rate;
    double typical_rate; /* the geometric mean over the cells */
    fs_text cell;        /* that has that rate, with its state */
    const char *cause;   /* in the manifest */
} fs_step_limit;

fs_step_limit fs_find_step_limit(fs_grid *grid, const Manifest *manifest);
fs_text fs_explain_step(const fs_step_limit *limit, double step);

/* Each field's distance from the exact solution, for the caller to free; NULL if there is none. */
Json *fs_measure_errors(fs_grid *grid, const Manifest *manifest);
