/* A sparse kernel's results matter only where one of its fields, the mask, is positive. On the host it is run
 * only on boxes that cover those cells. */
#pragma once
#include "runtime/grid/grid.h"

/* They are found on first use, and again once the mask has been written. */
const fs_cover *fs_cover_of(const fs_grid *grid, fs_block *block, int mask);

/* For a field that has been written. */
void fs_forget_cover(fs_block *block, int field);
