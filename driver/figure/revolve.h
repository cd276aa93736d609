/* A flow that is known along the radius, as the cells of a 2D or 3D grid see it. */
#pragma once
#include "driver/figure/dataset.h"

/* Whether the equal cells of `radial` reach from the origin to every point of the other grid. */
bool covers_radii(const Grid *radial, const Grid *other);

/* The mean of `radial` over each cell of the other grid. If `along` is a direction, `radial` is a radial
 * vector, and this gives that component of it; for a scalar it is -1. */
Grid revolve_grid(Arena *arena, const Grid *radial, const Grid *other, int along);
