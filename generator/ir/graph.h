/* The hash-consed expression graph. It is pure, and its memory belongs to its arena.
 *
 * A node is a function of position, and a Ref is a node seen from an offset. Nodes are stored translated
 * to a standard place, so an expression and its shifted copy are one node: shifting is free, and common
 * subexpressions are found across a stencil. Operands always have smaller ids than their users. */
#pragma once
#include "generator/ir/operators.h"
#include "support/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int id;
    int at[3];
} Ref;
typedef LIST(Ref) Refs;

typedef struct {
    const char *file;
    int line;
} Origin;

typedef struct {
    Op op;
    Ref arg[3];
    double value;         /* of a constant */
    int index, component; /* which scalar, direction or field; which component of the field */
    unsigned varies;      /* bit d: the value changes along direction d */
    bool reads_fields;
    bool of_position; /* it varies, but only through indices that nothing has rounded */
    int depth;
    Origin origin;
} Node;

typedef struct {
    Arena *arena;
    int dimension;
    LIST(Node) nodes;
    int *slots, slot_count;
    int settled;   /* so many of the first nodes are left as they are by the simplifier */
    Origin origin; /* given to the nodes made next */
} Graph;

Ref graph_leaf(Graph *graph, Op op, int index, int component);
Ref graph_table(Graph *graph, int field, int column, unsigned axes, bool of_position);
Ref graph_copy_leaf(Graph *graph, const Node *leaf);
Ref graph_const(Graph *graph, double value);
Ref graph_op(Graph *graph, Op op, const Ref *arg);
Ref graph_shift(const Graph *graph, Ref ref, const int by[3]);

static inline const Node *graph_node(const Graph *graph, Ref ref) { return &graph->nodes.items[ref.id]; }

/* Operand `n` of the node, seen from where `ref` sees the node. */
static inline Ref graph_arg(const Graph *graph, Ref ref, int n) {
    return graph_shift(graph, graph_node(graph, ref)->arg[n], ref.at);
}

static inline bool is_choice(Op op) { return op == OP_SELECT || op == OP_RARELY; }

/* The direction of a set of one axis. */
static inline int axis_of(unsigned axes) { return __builtin_ctz(axes); }

/* A total order that shifting both sides does not change. */
int ref_compare(Ref a, Ref b);

/* Maps Refs to positive numbers. */
typedef struct {
    Arena *arena;
    struct RefEntry {
        Ref key;
        int value;
    } * entries;
    int count, capacity;
} RefMap;

int refmap_get(const RefMap *map, Ref key); /* 0 when absent */
void refmap_put(RefMap *map, Ref key, int value);
