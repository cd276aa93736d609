/* A stack of fields without their ghosts, on the device. It holds an adjoint's checkpoints, and above them
 * what one step overwrites; solver.h has the calls that push and pop. Sizes are in bytes a cell, and the same
 * on every rank. */
#pragma once
#include "runtime/grid/grid.h"

/* Takes more memory in one piece. A push that finds no room takes some too. */
void fs_extend_tape(fs_grid *grid, size_t bytes);
void fs_free_tape(fs_grid *grid);

size_t fs_tape_room(const fs_grid *grid);
size_t fs_tape_peak(const fs_grid *grid); /* the most that has been on it */
size_t fs_cell_bytes(const fs_grid *grid, int field);

/* Reads the field that lies so many below the top. */
void fs_peek_field(fs_grid *grid, int field, int depth);
void fs_drop_fields(fs_grid *grid, int count);
