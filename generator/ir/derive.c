#include "generator/ir/derive.h"

static Ref unary(Graph *g, Op op, Ref a) { return graph_op(g, op, (Ref[3]){a}); }
static Ref binary(Graph *g, Op op, Ref a, Ref b) { return graph_op(g, op, (Ref[3]){a, b}); }
static Ref times(Graph *g, Ref a, Ref b) { return binary(g, OP_MUL, a, b); }
static Ref over(Graph *g, Ref a, Ref b) { return binary(g, OP_DIV, a, b); }
static Ref choose(Graph *g, Ref condition, Ref a, Ref b) {
    return graph_op(g, OP_SELECT, (Ref[3]){condition, a, b});
}
static Ref only_if(Graph *g, Ref condition, bool holds, Ref a) {
    return holds ? choose(g, condition, a, graph_const(g, 0)) : choose(g, condition, graph_const(g, 0), a);
}
static Ref one_less_square(Graph *g, Ref a) { return binary(g, OP_SUB, graph_const(g, 1), times(g, a, a)); }

/* A root has no slope at 0, where it is usually taken of a floor or of a sum of squares; 0 stands in for it.
 */
static Ref where_positive(Graph *g, Ref base, Ref term) {
    return only_if(g, binary(g, OP_LESS, graph_const(g, 0), base), true, term);
}

static Ref power_term(Graph *g, Ref value, int n, Ref change) {
    Ref base = graph_arg(g, value, 0);
    Ref exponent = graph_arg(g, value, 1);
    if (n) return where_positive(g, base, times(g, change, times(g, value, unary(g, OP_LOG, base))));
    const Node fixed = *graph_node(g, exponent);
    Ref lower = fixed.op == OP_CONST ? graph_const(g, fixed.value - 1)
                                     : binary(g, OP_SUB, exponent, graph_const(g, 1));
    Ref term = times(g, change, times(g, exponent, binary(g, OP_POW, base, lower)));
    return fixed.op == OP_CONST && fixed.value >= 1 ? term : where_positive(g, unary(g, OP_ABS, base), term);
}

static Ref term_of(Graph *g, Op op, Ref value, int n, Ref change) {
    Ref a = graph_arg(g, value, 0);
    Ref b = op_info(op)->arity > 1 ? graph_arg(g, value, 1) : a;
    Ref minus = unary(g, OP_NEG, change);
    Ref zero = graph_const(g, 0);
    switch (op) {
    case OP_SUB: return n ? minus : change;
    case OP_NEG: return minus;
    case OP_MUL: return times(g, change, n ? a : b);
    case OP_DIV: return n ? times(g, over(g, minus, b), value) : over(g, change, b);
    case OP_ABS: return choose(g, binary(g, OP_LESS, a, zero), minus, where_positive(g, a, change));
    case OP_SQRT: return where_positive(g, a, over(g, times(g, graph_const(g, 0.5), change), value));
    case OP_MIN: return only_if(g, binary(g, OP_LESS, a, b), !n, change);
    case OP_MAX: return only_if(g, binary(g, OP_LESS, b, a), !n, change);
    case OP_SELECT: return only_if(g, a, n == 1, change);
    case OP_RARELY: return n == 1 ? graph_op(g, op, (Ref[3]){a, change, zero}) : only_if(g, a, false, change);
    case OP_POW: return power_term(g, value, n, change);
    case OP_EXP: return times(g, change, value);
    case OP_LOG: return over(g, change, a);
    case OP_SIN: return times(g, change, unary(g, OP_COS, a));
    case OP_COS: return times(g, minus, unary(g, OP_SIN, a));
    case OP_TAN: return times(g, change, binary(g, OP_ADD, graph_const(g, 1), times(g, value, value)));
    case OP_ASIN: return over(g, change, unary(g, OP_SQRT, one_less_square(g, a)));
    case OP_ACOS: return over(g, minus, unary(g, OP_SQRT, one_less_square(g, a)));
    case OP_ATAN2:
        return over(g, n ? times(g, minus, a) : times(g, change, b),
                    binary(g, OP_ADD, times(g, a, a), times(g, b, b)));
    case OP_SINH: return times(g, change, unary(g, OP_COSH, a));
    case OP_COSH: return times(g, change, unary(g, OP_SINH, a));
    case OP_TANH: return times(g, change, one_less_square(g, value));
    default: return change;
    }
}

bool derive_term(Graph *graph, Ref value, int n, Ref change, Ref *term) {
    const Node node = *graph_node(graph, value);
    if (op_info(node.op)->is_condition || node.op == OP_FLOOR || node.op == OP_LOOKUP ||
        (is_choice(node.op) && !n))
        return false;
    graph->origin = node.origin;
    *term = term_of(graph, node.op, value, n, change);
    return true;
}

static bool tangent_of_node(Deriver *d, Ref value, Ref *tangent) {
    Op op = graph_node(d->graph, value)->op;
    if (!op_info(op)->arity) return d->of_leaf && d->of_leaf(d->context, value, tangent);
    bool exists = false;
    for (int n = is_choice(op); n < op_info(op)->arity && !op_info(op)->is_condition; n++) {
        Ref change, term;
        if (!derive_tangent(d, graph_arg(d->graph, value, n), &change) ||
            !derive_term(d->graph, value, n, change, &term))
            continue;
        *tangent = exists ? binary(d->graph, OP_ADD, *tangent, term) : term;
        exists = true;
    }
    return exists;
}

/* What `seen` holds for a node with no tangent; the others count on from it. */
enum { ZERO = 1 };

void derive_seed(Deriver *d, Ref value, Ref tangent) {
    d->seen.arena = d->graph->arena;
    *PUSH(d->graph->arena, d->tangents) =
        graph_shift(d->graph, tangent, (int[3]){-value.at[0], -value.at[1], -value.at[2]});
    refmap_put(&d->seen, (Ref){.id = value.id}, ZERO + d->tangents.count);
}

bool derive_tangent(Deriver *d, Ref value, Ref *tangent) {
    Ref standard = {.id = value.id};
    d->seen.arena = d->graph->arena;
    if (!refmap_get(&d->seen, standard)) {
        Ref found;
        bool exists = tangent_of_node(d, standard, &found);
        if (exists) *PUSH(d->graph->arena, d->tangents) = found;
        refmap_put(&d->seen, standard, exists ? ZERO + d->tangents.count : ZERO);
    }
    int place = refmap_get(&d->seen, standard) - ZERO;
    if (place) *tangent = graph_shift(d->graph, d->tangents.items[place - 1], value.at);
    return place > 0;
}
