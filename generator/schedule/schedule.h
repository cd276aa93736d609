/* Turns a kernel's part of the graph into a plan, which lives in the graph's arena. */
#pragma once
#include "generator/ir/program.h"

/* False if the plan would be unreasonably large. */
bool schedule(const Graph *graph, Kernel *kernel, const Target *target);

/* Straight-line code for values that do not vary in space. */
Block schedule_scalars(const Graph *graph, Refs roots);
