/* Members of one loop share their work only if they are computed at matching offsets. The two sides of a
 * face, in an adjoint, are needed one cell apart; computed a little earlier and further than each needs, they
 * match. */
#pragma once
#include "generator/ir/plan.h"

/* The least lead and extent that a member is to have. */
typedef struct {
    bool exists;
    int lead[3], extent[3];
} Hint;

/* Fills `hints`, by node, for the loops that the results read. */
void align_members(const Graph *graph, const Plan *plan, Hint *hints);
