/* Moves values between fields and plain arrays of doubles, with x fastest, a piece at a time and on the host.
 * Only fs_prepare_samples is collective. */
#pragma once
#include "runtime/grid/grid.h"

// NOLINTBEGIN(bugprone-macro-parentheses): `piece` is being declared
#define EACH_PIECE(piece, grid)                                                                              \
    for (const fs_piece *piece = (grid)->pieces; (piece) < (grid)->pieces + (grid)->piece_count; (piece)++)
// NOLINTEND(bugprone-macro-parentheses)

void fs_prepare_samples(fs_grid *grid);
void fs_sample(const fs_grid *grid, const fs_kernel *kernel, const fs_piece *piece, double *values);
void fs_get_component(const fs_grid *grid, int field, int component, const fs_piece *piece, double *values);
void fs_put_component(const fs_grid *grid, int field, int component, const fs_piece *piece,
                      const double *values);

/* These count within the whole grid. */
fs_box fs_global_box(const fs_piece *piece);
fs_box fs_whole_box(const fs_grid *grid);
bool fs_cut_piece(const fs_piece *piece, fs_box window, fs_piece *part); /* false if nothing is left */
void fs_piece_cell(const fs_piece *piece, int64_t n, int64_t cell[3]);
int64_t fs_cell_number(const fs_grid *grid, const int64_t cell[3]);
double fs_coordinate(const fs_grid *grid, int d, double index); /* of a face; or with a half, of a centre */
