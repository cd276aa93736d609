/* Ghost cells. A block first fills the sides that have no neighbour, one direction after the other. Then it
 * trades with all its neighbours at once, passing on the ghosts that it has just filled. Corners so come out
 * the same however the grid is cut. */
#pragma once
#include "runtime/grid/grid.h"

/* Waits for the messages of what fs_fill_ghosts has started. Collective. */
void fs_finish_ghosts(fs_grid *grid);
