/* surface.csv, with a row for each cell that a wall cuts; and in 3D surface.vtk, with a facet for each. */
#pragma once
#include "runtime/io/output.h"

/* Collective. Does nothing if the case has no body. */
void fs_write_surface(const fs_output *output);
