#include "generator/passes/fold.h"

#include <math.h>

static bool is_negative(const Graph *g, Ref a) {
    return is(g, a, OP_NEG) || (is(g, a, OP_CONST) && graph_node(g, a)->value < 0);
}

/* Signs move outward, so that a formula and its mirror image meet in the same nodes. */
static Ref fold_add(Graph *g, Ref a, Ref b) {
    if (equals(g, a, 0)) return b;
    if (equals(g, b, 0)) return a;
    if (is_negative(g, b)) return fold2(g, OP_SUB, a, negate(g, b));
    if (is_negative(g, a)) return fold2(g, OP_SUB, b, negate(g, a));
    return graph_op(g, OP_ADD, (Ref[3]){a, b});
}

static Ref fold_sub(Graph *g, Ref a, Ref b) {
    if (equals(g, b, 0)) return a;
    if (equals(g, a, 0)) return negate(g, b);
    if (!ref_compare(a, b)) return graph_const(g, 0);
    if (is_negative(g, b)) return fold2(g, OP_ADD, a, negate(g, b));
    if (is_negative(g, a)) return negate(g, fold2(g, OP_ADD, negate(g, a), b));
    if (a.id == b.id && ref_compare(a, b) < 0) return negate(g, fold2(g, OP_SUB, b, a));
    return graph_op(g, OP_SUB, (Ref[3]){a, b});
}

static Ref fold_mul(Graph *g, Ref a, Ref b) {
    if (is_uniform(g, b) && !is_uniform(g, a)) return fold_mul(g, b, a);
    if (equals(g, a, 0) || equals(g, b, 1)) return a;
    if (equals(g, b, 0) || equals(g, a, 1)) return b;
    if (is_negative(g, a)) return negate(g, fold2(g, OP_MUL, negate(g, a), b));
    if (is_negative(g, b)) return negate(g, fold2(g, OP_MUL, a, negate(g, b)));
    /* Uniform factors gather, to be multiplied once a launch. */
    if (is_uniform(g, a) && !is_uniform(g, b) && is(g, b, OP_MUL))
        for (int n = 0; n < 2; n++)
            if (is_uniform(g, graph_arg(g, b, n)))
                return fold2(g, OP_MUL, fold2(g, OP_MUL, a, graph_arg(g, b, n)), graph_arg(g, b, 1 - n));
    return graph_op(g, OP_MUL, (Ref[3]){a, b});
}

static Ref integer_power(Graph *g, Ref base, int exponent) {
    if (exponent < 0) return fold1(g, OP_RECIP, integer_power(g, base, -exponent));
    if (exponent == 0) return graph_const(g, 1);
    Ref half = integer_power(g, base, exponent / 2);
    Ref square = fold2(g, OP_MUL, half, half);
    return exponent % 2 ? fold2(g, OP_MUL, square, base) : square;
}

/* Small whole and half powers need no library call. */
static Ref fold_pow(Graph *g, Ref base, Ref exponent) {
    double power = graph_node(g, exponent)->value;
    if (!is(g, exponent, OP_CONST) || fabs(power) > 16 || 2 * power != floor(2 * power))
        return graph_op(g, OP_POW, (Ref[3]){base, exponent});
    if (power == floor(power)) return integer_power(g, base, (int)power);
    return integer_power(g, fold1(g, OP_SQRT, base), (int)(2 * power));
}

static Ref fold_logic(Graph *g, Op op, const Ref *arg) {
    for (int n = 0; n < 2; n++)
        if (is(g, arg[n], OP_CONST)) return equals(g, arg[n], 0) == (op == OP_AND) ? arg[n] : arg[1 - n];
    return graph_op(g, op, arg);
}

Ref fold(Graph *g, Op op, const Ref *arg) {
    double value[3] = {0};
    bool constant = op != OP_STORED && op != OP_LOOKUP && op != OP_NEAREST;
    for (int n = 0; n < op_info(op)->arity; n++) {
        constant = constant && is(g, arg[n], OP_CONST);
        value[n] = graph_node(g, arg[n])->value;
    }
    if (constant) return graph_const(g, op_apply(op, value));
    Ref a = arg[0];
    Ref b = arg[1];
    switch (op) {
    case OP_ADD: return fold_add(g, a, b);
    case OP_SUB: return fold_sub(g, a, b);
    case OP_MUL: return fold_mul(g, a, b);
    case OP_POW: return fold_pow(g, a, b);
    case OP_AND:
    case OP_OR: return fold_logic(g, op, arg);
    case OP_NEG:
        if (is(g, a, OP_NEG)) return graph_arg(g, a, 0);
        break;
    case OP_ABS:
        if (is(g, a, OP_NEG) || is(g, a, OP_ABS)) return fold1(g, OP_ABS, graph_arg(g, a, 0));
        break;
    case OP_FINITE:
    case OP_RECIP:
        if (is(g, a, OP_NEG)) return negate(g, fold1(g, op, graph_arg(g, a, 0)));
        break;
    case OP_MIN:
    case OP_MAX:
        if (!ref_compare(a, b)) return a;
        if (!is_uniform(g, a) && !is_uniform(g, b) && ref_compare(a, b) > 0) return fold2(g, op, b, a);
        break;
    case OP_RARELY:
    case OP_SELECT:
        if (is(g, a, OP_CONST)) return equals(g, a, 0) ? arg[2] : b;
        if (!ref_compare(b, arg[2])) return b;
        break;
    default: break;
    }
    return graph_op(g, op, arg);
}
