/* Reorders straight-line code so that few of its values are alive at once, and they fit in registers. */
#pragma once
#include "generator/ir/plan.h"

Block order_for_registers(const Graph *graph, const Block *block);
