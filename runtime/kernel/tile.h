/* The part of a block that a C kernel marches through at one time, and how its rows are found. */
#pragma once
#include "vector.h"

typedef struct {
    fs_view arg[FS_MAX_ARGUMENTS]; /* moved to the tile's first cell */
    int64_t pitch, width, height;
    int64_t first[3];       /* the global index of that cell */
    int64_t next_j, next_k; /* the row to prefetch for */
    const real *u;
    real *rings;
    double *reduced;
} tile;

/* Cuts `length` into equal pieces of at most `most`, in multiples of `unit`. */
VECTOR int64_t even_piece(int64_t length, int64_t most, int64_t unit) {
    const int64_t count = (length + most - 1) / most;
    return ((length + count - 1) / count + unit - 1) / unit * unit;
}

VECTOR void place_tile(tile *t, const fs_launch *l, int64_t i, int64_t j, int64_t width, int64_t height) {
    const int64_t k = l->box.low[2];
    for (int n = 0; n < FS_MAX_ARGUMENTS && l->arg[n].origin; n++)
        t->arg[n] = (fs_view){FS_CELL(l, n, 0, i, j, k), l->arg[n].row, l->arg[n].plane};
    t->width = i + width < l->box.high[0] ? width : l->box.high[0] - i;
    t->height = j + height < l->box.high[1] ? height : l->box.high[1] - j;
    t->first[0] = l->first[0] + i, t->first[1] = l->first[1] + j, t->first[2] = l->first[2] + k;
}

VECTOR void look_ahead(tile *t, int64_t j, int64_t k, int64_t first_j) {
    const bool wraps = j + 1 >= t->height;
    t->next_j = wraps ? first_j : j + 1;
    t->next_k = k + wraps;
}

VECTOR store *field_row(const tile *t, int argument, int64_t j, int64_t k) {
    return (store *)t->arg[argument].origin + j * t->arg[argument].row + k * t->arg[argument].plane;
}

VECTOR real *row_ring(const tile *t, int64_t start, int64_t size, uint32_t rows, int64_t j) {
    return t->rings + start + (uint32_t)j % rows * size;
}

VECTOR real *plane_ring(const tile *t, int64_t start, int64_t size, int64_t rows, uint32_t planes, int64_t j,
                        int64_t k) {
    return t->rings + start + ((uint32_t)k % planes * rows + j) * size;
}

#define STORE_BYTES ((int64_t)sizeof(store))

/* An address is a row plus one component's offset in bytes, which the processor adds for free. */
#define AT(row, bytes) (store *)((char *)(row) + (bytes))

/* The empty statement hides the offset's history; otherwise compilers give every component of every row a
 * pointer of its own, and run out of registers. */
#define ADVANCE(offset, step) __asm__("" : "=r"(offset) : "0"((offset) + (int64_t)(step)))
