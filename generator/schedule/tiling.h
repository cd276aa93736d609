/* Fits a kernel's plan to a CPU: the size of its tiles, the places of its rings, and what to prefetch.
 * runtime/kernel/tile.h follows these plans. They live in the graph's arena. */
#pragma once
#include "generator/ir/program.h"

/* Where a loop's members live in the scratch memory, in reals: [plane][row][member][x]. */
typedef struct {
    int start, planes, rows;
    int seam;          /* the first of its rows in a plane of the seam */
    int table, tables; /* in 3D: the first of its row pointers, and for how many planes it has them */
} Ring;

/* A row of one component that the march will soon need from main memory, and the loop that asks for it. */
typedef struct {
    int argument, component, dj, dk, loop;
    bool above; /* an edge whose `dj` counts from the tile's top */
} Stream;

typedef LIST(Stream) Streams;

typedef struct {
    int tile[3], lead[3]; /* the first loop starts `lead` points before a tile */
    int ring_row, ring_reals, row_pointers, seam_rows;
    Ring *rings;      /* by loop */
    Streams streams;  /* the foremost row of each component */
    Streams edges;    /* rows beside a tile, which no stream brings */
    Streams own_rows; /* those of loops that read more rows than the processor follows by itself */
    Streams edge_slots, seam_slots; /* each prefetches one such row a row; only `loop` is used */
} Tiling;

Tiling plan_tiling(const Graph *graph, const Kernel *kernel, const Target *target);
