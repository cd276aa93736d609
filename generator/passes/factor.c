/* Pulls constant factors out of sums, roots and choices, so that they meet and are multiplied once. */
#include "generator/passes/fold.h"
#include "generator/passes/passes.h"
#include "generator/passes/rewrite.h"

#include <float.h>
#include <math.h>

/* Values stay within this factor of what the formula says, so that none leaves the range of a float. */
static const double WIDEST = 64;

typedef struct {
    double factor; /* positive; the sign stays with the rest */
    Ref rest;
} Scaled;

static Scaled split(Graph *g, Ref value) {
    if (is(g, value, OP_NEG)) {
        Scaled inner = split(g, graph_arg(g, value, 0));
        return (Scaled){inner.factor, negate(g, inner.rest)};
    }
    for (int n = 0; n < 2 && is(g, value, OP_MUL) && graph_node(g, value)->reads_fields; n++) {
        const Node *first = graph_node(g, graph_arg(g, value, n));
        if (first->op == OP_CONST && first->value >= 1 / WIDEST && first->value <= WIDEST)
            return (Scaled){first->value, graph_arg(g, value, 1 - n)};
    }
    return (Scaled){1, value};
}

/* Factors that were multiplied in another order differ in their last place. */
static bool alike(double a, double b) { return fabs(a - b) <= 2 * DBL_EPSILON * a; }

static Ref times(Graph *g, double factor, Ref value) {
    return alike(factor, 1) ? value : fold2(g, OP_MUL, graph_const(g, factor), value);
}

/* A sum's term over `common`. A product's factor goes back to an operand that other products share. */
static Ref term(const Pass *pass, Ref old, double common) {
    Graph *g = pass->to;
    Scaled whole = split(g, image_of(pass, old));
    double factor = whole.factor / common;
    for (int n = 0; n < 2 && is(pass->from, old, OP_MUL) && pass->uses[old.id] == 1; n++) {
        Ref operand = graph_arg(pass->from, old, n);
        Scaled shared = split(g, image_of(pass, operand));
        Scaled other = split(g, image_of(pass, graph_arg(pass->from, old, 1 - n)));
        if (pass->uses[operand.id] > 1 && shared.factor != 1 && !is_uniform(g, other.rest))
            return fold2(g, OP_MUL, times(g, shared.factor * other.factor / common, shared.rest), other.rest);
    }
    return times(g, factor, whole.rest);
}

/* The last two operands are chosen between or compared; zero goes with any factor. */
static Ref factor_choice(Graph *g, Op op, const Ref *arg) {
    int first = op_info(op)->arity - 2;
    Scaled a = split(g, arg[first]);
    Scaled b = split(g, arg[first + 1]);
    if (equals(g, a.rest, 0)) a.factor = b.factor;
    if (equals(g, b.rest, 0)) b.factor = a.factor;
    if (!alike(a.factor, b.factor)) return fold(g, op, arg);
    Ref bare[3] = {arg[0]};
    bare[first] = a.rest;
    bare[first + 1] = b.rest;
    return times(g, op_info(op)->is_condition ? 1 : fmax(a.factor, b.factor), fold(g, op, bare));
}

/* Formulas of position are left as written: they often count on whole numbers staying whole. */
static Ref factor_node(const Pass *pass, const Node *node, const Ref *arg) {
    Graph *g = pass->to;
    if (!node->reads_fields) return graph_op(g, node->op, arg);
    Scaled a = split(g, arg[0]);
    Scaled b = op_info(node->op)->arity > 1 ? split(g, arg[1]) : a;
    switch (node->op) {
    case OP_ADD:
    case OP_SUB: {
        double common = a.factor == 1 || b.factor == 1 ? 1 : fmax(a.factor, b.factor);
        return times(g, common,
                     fold2(g, node->op, term(pass, node->arg[0], common), term(pass, node->arg[1], common)));
    }
    case OP_MUL: return times(g, a.factor * b.factor, fold2(g, OP_MUL, a.rest, b.rest));
    case OP_RECIP: return times(g, 1 / a.factor, fold1(g, OP_RECIP, a.rest));
    case OP_SQRT: return times(g, sqrt(a.factor), fold1(g, OP_SQRT, a.rest));
    case OP_FINITE:
    case OP_ABS: return times(g, a.factor, fold1(g, node->op, a.rest));
    case OP_MIN:
    case OP_MAX:
    case OP_SELECT:
    case OP_LESS:
    case OP_LESS_EQUAL: return factor_choice(g, node->op, arg);
    default: return fold(g, node->op, arg);
    }
}

const char *factor_constants(Program *program) {
    rewrite(program, factor_node);
    return NULL;
}
