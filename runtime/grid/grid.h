/* This rank's part of the grid, as blocks of one thread each, and the program that runs on it. Only the files
 * of this folder change it. */
#pragma once
#include "runtime/comm/base.h"
#include "runtime/device/device.h"
#include "support/partition.h"

enum { FS_DIRECTIONS = 27 };

typedef struct {
    char *memory;
    int slides;
    char *host_copy; /* for output, when the device is not the host */
} fs_storage;

typedef struct {
    int rank, block; /* rank -1: none, and the block fills those ghosts itself */
} fs_neighbor;

typedef struct {
    fs_buffer outgoing, incoming;
} fs_link;

typedef struct {
    int mask, count;
    fs_box *boxes;
} fs_cover;

typedef struct {
    int64_t first[3], cells[3];
    fs_neighbor neighbors[FS_DIRECTIONS]; /* (x + 1) + 3 (y + 1) + 9 (z + 1) */
    fs_storage *storage;                  /* each field's, then each field's spare */
    fs_link (*links)[FS_DIRECTIONS];      /* of each field */
    double *tables[3];
    fs_cover cover; /* see sparse.h */
    fs_scratch scratch;
    double *reduced;
} fs_block;

/* A part of a block that is small enough to buffer for input and output. */
typedef struct {
    fs_block *block;
    fs_box box;
} fs_piece;

typedef struct fs_tape fs_tape;

struct fs_grid {
    const fs_solver *solver;
    double *scalars;
    fs_partition partition;
    double span[3][2]; /* of the domain */
    double *faces[3];  /* all their positions, along a direction that is stretched */
    int block_count;
    fs_block *blocks;
    int awaited_count;
    fs_fill *awaited; /* fills whose messages are on their way */
    int piece_count;
    fs_piece *pieces;
    double *piece_values; /* room for two pieces */
    fs_tape *tape;        /* once something has been put on it */
};

/* Each on its own thread. */
void fs_for_blocks(fs_grid *grid, void (*action)(fs_grid *, fs_block *, const void *), const void *context);

/* With no arguments yet. */
fs_launch fs_new_launch(const fs_grid *grid, fs_block *block, fs_box box);

static inline int64_t fs_table_length(const fs_block *block, int d) {
    return block->cells[d] + 2 * (int64_t)FS_TABLE_MARGIN;
}

/* The direction's step along `d`: -1, 0 or 1. */
static inline int fs_step_of(int direction, int d) {
    return direction / (d == 0 ? 1 : d == 1 ? 3 : 9) % 3 - 1;
}

/* The neighbour across one side, 0 or 1. */
static inline fs_neighbor fs_side_neighbor(const fs_block *block, int d, int side) {
    return block->neighbors[FS_DIRECTIONS / 2 + (2 * side - 1) * (d == 0 ? 1 : d == 1 ? 3 : 9)];
}
