/* Looks through the whole state. Both calls are collective. */
#pragma once
#include "runtime/grid/grid.h"
#include "support/manifest.h"

/* Names the cell that is at fault. */
fs_text fs_describe_fault(fs_grid *grid, const Manifest *manifest);

/* Each field's distance from the exact solution, for the caller to free; NULL if there is none. */
Json *fs_measure_errors(fs_grid *grid, const Manifest *manifest);
