/* Graph to graph: constant folding, signs, shared reciprocals, dead code, then explicit FMAs. */
#pragma once
#include "generator/ir/program.h"

/* Replaces the program's graph, and points every result and statement into the new one. */
void simplify(Program *program, const Target *target);
