/* The generated program, by the names of its parts. A name that it lacks ends the run. */
#pragma once
#include "runtime/grid/grid.h"
#include "support/manifest.h"

double *fs_scalar(const fs_grid *grid, const char *name);
int fs_find_field(const fs_grid *grid, const char *name);
size_t fs_flow_scalars(const fs_grid *grid); /* how many come before those of derivatives */
const fs_kernel *fs_find_sample(const fs_grid *grid, const char *kind, const char *name);

/* Collective. Returns whether the procedure succeeded. */
bool fs_call(fs_grid *grid, const char *procedure);

/* And computes the tables and the faces that follow from them. */
void fs_set_constants(fs_grid *grid, const Manifest *manifest);
