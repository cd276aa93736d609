/* The arithmetic of cutting a grid into blocks and laying their fields out. It has no side effects, so
 * `fluxsmith check` uses it too. Each rank takes one box, and each of its threads one block of that box. */
#pragma once
#include "support/shape.h"

enum { FS_MAX_THREADS = 1024 };

/* A table reaches this far beyond its block: past the deepest halo, and the last vector's unused lanes. */
enum { FS_TABLE_MARGIN = 64 };

typedef struct {
    int dimension, field_count;
    const fs_field *fields;
    int table_columns[3];
    int overwrites; /* how many updates in place follow each other in a step */
    int spill;      /* kernels may read this far beyond the halo, though nothing comes of those values */
    bool on_host;
    bool overlaps; /* kernels do their interior while halos travel between ranks */
    int64_t cells[3];
    /* Found by fs_partition_grid. */
    int halo[3]; /* the deepest of any field */
    int ranks[3], threads[3];
} fs_partition;

/* Strides and places within one field's allocation, in elements. */
typedef struct {
    int64_t pitch, row, plane;
    int64_t origin; /* of cell 0, before any slide */
    int64_t slide;  /* how far an update in place moves the field back */
    int64_t total;
} fs_layout;

/* With `threads` 0, takes as many of `cores` as the grid is worth. Returns false and a reason if there is no
 * cut. */
bool fs_partition_grid(fs_partition *partition, int ranks, int threads, int cores, char *reason,
                       size_t reason_size);

static inline int fs_product(const int counts[3]) { return counts[0] * counts[1] * counts[2]; }
static inline double fs_cell_count(const int64_t cells[3]) {
    return (double)cells[0] * (double)cells[1] * (double)cells[2];
}

/* The global cells of the block at `place` in the grid of all blocks. The first block is the largest. */
fs_box fs_block_box(const fs_partition *partition, const int place[3]);

fs_layout fs_lay_out(const fs_partition *partition, const int64_t cells[3], int components);

/* A kernel that reads and writes one field either writes it displaced, behind the cells that it still needs,
 * or into a spare. Sliding saves memory, but fixes the order of the cells, which rules out overlap. */
bool fs_slides(const fs_partition *partition);

/* How often a field can slide before it has to be moved back. */
static inline int fs_most_slides(const fs_partition *p) {
    return p->overwrites < 1 ? 1 : p->overwrites > 4 ? 4 : p->overwrites;
}

/* Whether two fields can stand in for each other. */
static inline bool fs_same_size(const fs_field *a, const fs_field *b) {
    return a->components == b->components && a->element_bytes == b->element_bytes;
}

/* Bytes of fields on the rank that has most. */
double fs_rank_bytes(const fs_partition *partition);

/* That, and its buffers for messages. */
double fs_rank_memory(const fs_partition *partition);
