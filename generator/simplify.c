#include "simplify.h"

#include <math.h>

typedef struct {
    const Graph *from;
    Graph *to;
    const Target *target;
    Ref *image; /* of each old node */
    int *uses;
} Pass;

typedef Ref Rule(const Pass *pass, const Node *node, const Ref *arg);

static Ref fold(Graph *g, Op op, const Ref *arg);

static Ref fold1(Graph *g, Op op, Ref a) { return fold(g, op, (Ref[3]){a}); }
static Ref fold2(Graph *g, Op op, Ref a, Ref b) { return fold(g, op, (Ref[3]){a, b}); }
static Ref negate(Graph *g, Ref a) { return fold1(g, OP_NEG, a); }
static bool is(const Graph *g, Ref a, Op op) { return graph_node(g, a)->op == op; }
static bool is_uniform(const Graph *g, Ref a) { return !graph_node(g, a)->varies; }
static bool equals(const Graph *g, Ref a, double value) {
    return is(g, a, OP_CONST) && graph_node(g, a)->value == value;
}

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
    Ref half = integer_power(g, base, exponent / 2), square = fold2(g, OP_MUL, half, half);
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

static Ref fold(Graph *g, Op op, const Ref *arg) {
    double value[3] = {0};
    bool constant = op != OP_STORED;
    for (int n = 0; n < op_info(op)->arity; n++) {
        constant = constant && is(g, arg[n], OP_CONST);
        value[n] = graph_node(g, arg[n])->value;
    }
    if (constant) return graph_const(g, op_apply(op, value));
    Ref a = arg[0], b = arg[1];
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
    case OP_RECIP:
        if (is(g, a, OP_NEG)) return negate(g, fold1(g, OP_RECIP, graph_arg(g, a, 0)));
        break;
    case OP_MIN:
    case OP_MAX:
        if (!ref_compare(a, b)) return a;
        if (!is_uniform(g, a) && !is_uniform(g, b) && ref_compare(a, b) > 0) return fold2(g, op, b, a);
        break;
    case OP_SELECT:
        if (is(g, a, OP_CONST)) return equals(g, a, 0) ? arg[2] : b;
        if (!ref_compare(b, arg[2])) return b;
        break;
    default: break;
    }
    return graph_op(g, op, arg);
}

static Ref image_of(const Pass *pass, Ref old) { return graph_shift(pass->to, pass->image[old.id], old.at); }

static Ref algebra(const Pass *pass, const Node *node, const Ref *arg) {
    Graph *g = pass->to;
    if (node->op == OP_STORED && pass->target->precision != PRECISION_HALF) return arg[0];
    if (node->op == OP_DIV && !(is_uniform(g, arg[0]) && is_uniform(g, arg[1])))
        return fold2(g, OP_MUL, arg[0], fold1(g, OP_RECIP, arg[1]));
    /* floor(49 / 49) has to be 1, which a product with a reciprocal does not promise. */
    if (node->op == OP_FLOOR && is(pass->from, node->arg[0], OP_DIV)) {
        Ref top = image_of(pass, graph_arg(pass->from, node->arg[0], 0));
        Ref bottom = image_of(pass, graph_arg(pass->from, node->arg[0], 1));
        return fold1(g, OP_FLOOR, fold2(g, OP_DIV, top, bottom));
    }
    return fold(g, node->op, arg);
}

/* A product with one user is always absorbed. So is a weighted value, which costs no more to weigh again,
 * unless it is set against its own shifted copy: that difference has to vanish in a uniform field. */
static bool absorbs(const Pass *pass, const Node *sum, int n, bool shared) {
    const Node *product = graph_node(pass->from, sum->arg[n]);
    if (product->op != OP_MUL || !product->varies || sum->arg[0].id == sum->arg[1].id) return false;
    if (!shared) return pass->uses[sum->arg[n].id] == 1;
    return is(pass->from, product->arg[0], OP_CONST) || is(pass->from, product->arg[1], OP_CONST);
}

static Ref contract(const Pass *pass, const Node *node, const Ref *arg) {
    if (node->op == OP_ADD || node->op == OP_SUB)
        for (int choice = 0; choice < 4; choice++) {
            int n = 1 - choice % 2;
            if (!absorbs(pass, node, n, choice >= 2)) continue;
            Op op = node->op == OP_ADD ? OP_FMA : n ? OP_FNMA : OP_FMS;
            Ref fused[3] = {graph_arg(pass->to, arg[n], 0), graph_arg(pass->to, arg[n], 1), arg[1 - n]};
            return graph_op(pass->to, op, fused);
        }
    return graph_op(pass->to, node->op, arg);
}

typedef LIST(Ref *) Roots;

static Roots roots_of(Program *program) {
    Roots roots = {0};
    EACH (kernel, program->kernels)
        EACH (result, kernel->results) *PUSH(program->graph.arena, roots) = &result->value;
    EACH (procedure, program->procedures)
        EACH (statement, procedure->statements)
            if (statement_has_value(statement)) *PUSH(program->graph.arena, roots) = &statement->value;
    return roots;
}

static Ref rewrite_node(const Pass *pass, const Node *node, Rule *rule) {
    pass->to->origin = node->origin;
    if (node->op == OP_CONST) return graph_const(pass->to, node->value);
    if (!op_info(node->op)->arity) return graph_leaf(pass->to, node->op, node->index, node->component);
    Ref arg[3] = {0};
    for (int n = 0; n < op_info(node->op)->arity; n++) arg[n] = image_of(pass, node->arg[n]);
    return rule(pass, node, arg);
}

/* Builds the graph anew through `rule`, leaving out what no root needs. */
static void rewrite(Program *program, const Target *target, Rule *rule) {
    Graph from = program->graph;
    program->graph = (Graph){.arena = from.arena, .dimension = from.dimension};
    int count = from.nodes.count;
    Pass pass = {&from, &program->graph, target, NEW(from.arena, Ref, count), NEW(from.arena, int, count)};
    Roots roots = roots_of(program);
    EACH (root, roots) pass.uses[(*root)->id]++;
    for (int id = count - 1; id >= 0; id--)
        for (int n = 0; pass.uses[id] && n < op_info(from.nodes.items[id].op)->arity; n++)
            pass.uses[from.nodes.items[id].arg[n].id]++;
    for (int id = 0; id < count; id++)
        if (pass.uses[id]) pass.image[id] = rewrite_node(&pass, &from.nodes.items[id], rule);
    EACH (root, roots) **root = image_of(&pass, **root);
}

void simplify(Program *program, const Target *target) {
    rewrite(program, target, algebra);
    rewrite(program, target, contract);
}
