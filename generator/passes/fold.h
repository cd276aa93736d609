/* Makes nodes as graph_op does, after constant folding and the identities of algebra. */
#pragma once
#include "generator/ir/graph.h"

Ref fold(Graph *g, Op op, const Ref *arg);

static inline Ref fold1(Graph *g, Op op, Ref a) { return fold(g, op, (Ref[3]){a}); }
static inline Ref fold2(Graph *g, Op op, Ref a, Ref b) { return fold(g, op, (Ref[3]){a, b}); }
static inline Ref negate(Graph *g, Ref a) { return fold1(g, OP_NEG, a); }
static inline bool is(const Graph *g, Ref a, Op op) { return graph_node(g, a)->op == op; }
static inline bool is_uniform(const Graph *g, Ref a) { return !graph_node(g, a)->varies; }
static inline bool equals(const Graph *g, Ref a, double value) {
    return is(g, a, OP_CONST) && graph_node(g, a)->value == value;
}
