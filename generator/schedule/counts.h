/* The work that a plan does for one cell, without what tiles repeat at their edges. */
#pragma once
#include "generator/ir/program.h"

typedef struct {
    int flops, divisions, loads, stores, ring_loads, ring_stores;
} Counts;

Counts count_block(const Graph *graph, const Block *block);
Counts count_kernel(const Graph *graph, const Kernel *kernel);

/* Bytes that one launch must read or write at least once. */
int launch_traffic(const Program *program, const Statement *launch);
