/* Evaluates formulas on a whole grid, one node at a time, as an array language would. */
#pragma once
#include "generator/ir/program.h"

/* The value of a leaf of the graph at a cell, which may lie outside the grid. */
typedef double LeafValue(void *context, Ref leaf);

/* Writes every result of the kernel at every cell, as [result][k][j][i]. */
void evaluate_arrays(const Program *program, const Kernel *kernel, const int cells[3], LeafValue *leaf_value,
                     void *context, double *out);
