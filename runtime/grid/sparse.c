#include "runtime/grid/sparse.h"

#include "runtime/grid/storage.h"

#include <stdlib.h>

/* A box repeats work at its margins, so it has this many rows and planes, and spans gaps this short. */
enum { BAND = 24, GAP = 24 };

static const fs_box NOTHING = {{INT64_MAX, INT64_MAX, INT64_MAX}, {0, 0, 0}};

static void include(fs_box *box, fs_box more) {
    for (int d = 0; d < 3; d++) {
        if (more.low[d] < box->low[d]) box->low[d] = more.low[d];
        if (more.high[d] > box->high[d]) box->high[d] = more.high[d];
    }
}

/* For each i, the bounds of the marked cells in a band of rows. */
static void mark_columns(const fs_grid *grid, const fs_block *block, int mask, fs_box band, fs_box *columns) {
    double *row = fs_alloc((size_t)block->cells[0], sizeof *row);
    for (int64_t i = 0; i < block->cells[0]; i++) columns[i] = NOTHING;
    for (int64_t k = band.low[2]; k < band.high[2] && k < block->cells[2]; k++)
        for (int64_t j = band.low[1]; j < band.high[1] && j < block->cells[1]; j++) {
            grid->solver->widen(row, fs_field_at(grid, block, mask, (int64_t[3]){0, j, k}).start,
                                block->cells[0]);
            for (int64_t i = 0; i < block->cells[0]; i++)
                if (row[i] > 0) include(&columns[i], (fs_box){{i, j, k}, {i + 1, j + 1, k + 1}});
        }
    free(row);
}

static void add_boxes(fs_cover *cover, const fs_box *columns, int64_t count) {
    fs_box *last = NULL;
    for (int64_t i = 0; i < count; i++) {
        if (!columns[i].high[0]) continue;
        if (!last || i - last->high[0] >= GAP) {
            last = &cover->boxes[cover->count++];
            *last = NOTHING;
        }
        include(last, columns[i]);
    }
}

const fs_cover *fs_cover_of(const fs_grid *grid, fs_block *block, int mask) {
    fs_cover *cover = &block->cover;
    if (cover->boxes && cover->mask == mask) return cover;
    const int64_t *cells = block->cells;
    int64_t most = (cells[0] / GAP + 1) * (cells[1] / BAND + 1) * (cells[2] / BAND + 1);
    free(cover->boxes);
    *cover = (fs_cover){.mask = mask, .boxes = fs_alloc((size_t)most, sizeof(fs_box))};
    fs_box *columns = fs_alloc((size_t)cells[0], sizeof *columns);
    for (int64_t k = 0; k < cells[2]; k += BAND)
        for (int64_t j = 0; j < cells[1]; j += BAND) {
            mark_columns(grid, block, mask, (fs_box){{0, j, k}, {cells[0], j + BAND, k + BAND}}, columns);
            add_boxes(cover, columns, cells[0]);
        }
    free(columns);
    return cover;
}

void fs_forget_cover(fs_block *block, int field) {
    if (block->cover.mask != field) return;
    free(block->cover.boxes);
    block->cover.boxes = NULL;
}
