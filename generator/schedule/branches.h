/* Work that is done only where a rare condition holds. It is scheduled last, so that it has no say in what is
 * kept in rings: it takes what its loop or a ring holds anyway, and computes the rest from the fields. */
#pragma once
#include "generator/ir/plan.h"

static inline bool is_branch(const Node *node) { return node->op == OP_RARELY && node->reads_fields; }

/* In `block`, each branch has its second choice in the place of its first. */
Block add_branches(const Graph *graph, Plan *plan, int loop, const Block *block);
