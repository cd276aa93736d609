/* The transpose of a block's own ghost fills, for adjoints. Between blocks, an adjoint gathers, and needs
 * none. */
#pragma once
#include "runtime/grid/grid.h"

/* The box, grown by so much beyond each of the block's sides that is a boundary. */
fs_box fs_with_spill(const fs_grid *grid, const fs_block *block, fs_box box, const int spill[3]);

/* `fields` are those of the kernel's arguments. */
void fs_fold_ghosts(const fs_grid *grid, fs_block *block, const fs_fold *fold, const int *fields);
