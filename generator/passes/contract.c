/* Fuses products into sums.
 *
 * A fused sum rounds one of its terms and not the other. In a symmetric program, which one must not depend on
 * left and right, or on x and y. So there the choice follows from the terms' shapes alone, and two products
 * of the same shape are both rounded. */
#include "generator/passes/fold.h"
#include "generator/passes/passes.h"
#include "generator/passes/rewrite.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

/* A reflection changes signs, and so turns each of these operations into its partner. */
static Op unsigned_op(Op op) {
    switch (op) {
    case OP_SUB: return OP_ADD;
    case OP_MAX: return OP_MIN;
    default: return op;
    }
}

/* A hash of a formula that leaves out offsets, signs, directions, conditions and the order of operands. */
static uint64_t shape_of(const Node *node, const uint64_t *shapes) {
    if (node->op == OP_NEG) return shapes[node->arg[0].id];
    uint64_t key[2] = {unsigned_op(node->op), 0};
    double size = fabs(node->value);
    memcpy(&key[1], &size, sizeof size);
    for (int n = is_choice(node->op); n < op_info(node->op)->arity; n++) key[1] += shapes[node->arg[n].id];
    return XXH3_64bits(key, sizeof key);
}

static const uint64_t *find_shapes(const Graph *graph) {
    uint64_t *shapes = NEW(graph->arena, uint64_t, graph->nodes.count);
    for (int id = 0; id < graph->nodes.count; id++) shapes[id] = shape_of(&graph->nodes.items[id], shapes);
    return shapes;
}

/* A product with one user is always absorbed. So is a weighted value, which costs no more to weigh again,
 * unless it is set against its own shifted copy: that difference has to vanish in a uniform field. */
static bool absorbs(const Pass *pass, const Node *sum, int n, bool shared) {
    const Node *product = graph_node(pass->from, sum->arg[n]);
    if (product->op != OP_MUL || !product->varies || sum->arg[0].id == sum->arg[1].id) return false;
    if (!shared) return pass->uses[sum->arg[n].id] == 1;
    return is(pass->from, product->arg[0], OP_CONST) || is(pass->from, product->arg[1], OP_CONST);
}

/* Which term of a sum is fused into it, or NONE. */
static int fused_term(const Pass *pass, const Node *sum) {
    const uint64_t *shapes = pass->facts;
    int first = 1;
    if (shapes) {
        if (shapes[sum->arg[0].id] == shapes[sum->arg[1].id]) return NONE;
        first = shapes[sum->arg[1].id] > shapes[sum->arg[0].id];
    }
    for (int shared = 0; shared < 2; shared++) {
        if (absorbs(pass, sum, first, shared)) return first;
        if (absorbs(pass, sum, 1 - first, shared)) return 1 - first;
    }
    return NONE;
}

static Ref contract(const Pass *pass, const Node *node, const Ref *arg) {
    int n = node->op == OP_ADD || node->op == OP_SUB ? fused_term(pass, node) : NONE;
    if (n == NONE) return graph_op(pass->to, node->op, arg);
    Op op = node->op == OP_ADD ? OP_FMA : n ? OP_FNMA : OP_FMS;
    Ref fused[3] = {graph_arg(pass->to, arg[n], 0), graph_arg(pass->to, arg[n], 1), arg[1 - n]};
    return graph_op(pass->to, op, fused);
}

const char *contract_products(Program *program) {
    rewrite_with(program, contract, program->symmetric ? find_shapes(&program->graph) : NULL);
    return NULL;
}
