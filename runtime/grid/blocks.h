/* Cuts the grid, finds each block's neighbours, and gives it memory. All calls are collective. */
#pragma once
#include "runtime/grid/grid.h"
#include "support/manifest.h"

typedef enum { FS_OVERLAP_OFF, FS_OVERLAP_ON, FS_OVERLAP_CHOSEN } fs_overlap;

/* With `threads` 0, takes as many as the grid is worth. */
fs_grid fs_create_grid(const fs_solver *solver, const Manifest *manifest, int threads, fs_overlap overlap);
void fs_destroy_grid(fs_grid *grid);

double fs_free_bytes_a_cell(const fs_grid *grid); /* on the fullest node or GPU */
double fs_peak_bytes(void);                       /* of the processes, over all ranks */
