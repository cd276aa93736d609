/* The geometry of a wall's pieces, each of which lies in one cell. */
#pragma once
#include "runtime/grid/grid.h"

typedef struct {
    double cell[3];
    double values[]; /* the columns, which start with the position and the normal */
} fs_wall_piece;

enum { FS_MOST_FACET_CORNERS = 6 };

/* The corners of the plane of a piece within its cell, in their order around the normal. In 2D they are the
 * two ends, with the body on the left of the way from the first. Returns their count. */
int fs_facet_corners(const fs_grid *grid, const fs_wall_piece *piece, double corners[][3]);

/* In 2D, puts the pieces in their order along each wall, counterclockwise around the body. */
void fs_order_along_walls(const fs_grid *grid, const fs_wall_piece **pieces, int64_t count);
