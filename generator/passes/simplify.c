/* The short rewrites of the graph. */
#include "generator/passes/fold.h"
#include "generator/passes/passes.h"
#include "generator/passes/rewrite.h"

static Ref as_number(Graph *g, Ref condition) {
    return graph_op(g, OP_SELECT, (Ref[3]){condition, graph_const(g, 1), graph_const(g, 0)});
}

const char *lower_flags(Program *program) {
    EACH (kernel, program->kernels)
        EACH (result, kernel->results) {
            if (result->kind != RESULT_ANY) continue;
            program->graph.origin = graph_node(&program->graph, result->value)->origin;
            result->kind = RESULT_MAX;
            result->value = as_number(&program->graph, result->value);
        }
    return NULL;
}

static Ref algebra(const Pass *pass, const Node *node, const Ref *arg) {
    Graph *g = pass->to;
    if (node->op == OP_STORED && (pass->target->precision != PRECISION_HALF || !node->reads_fields))
        return arg[0];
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

const char *simplify_algebra(Program *program) {
    rewrite(program, algebra);
    return NULL;
}

static Ref rounded(Graph *g, Ref value) {
    const Node *node = graph_node(g, value);
    if (!node->of_position) return value;
    if (!op_info(node->op)->is_condition) return graph_op(g, OP_ROUNDED, (Ref[3]){value});
    return graph_op(g, OP_LESS, (Ref[3]){graph_const(g, 0), rounded(g, as_number(g, value))});
}

/* Formulas of position stay in double precision until they meet a field. */
static Ref round_operands(const Pass *pass, const Node *node, const Ref *arg) {
    Ref operands[3] = {0};
    for (int n = 0; n < op_info(node->op)->arity; n++)
        operands[n] = node->reads_fields ? rounded(pass->to, arg[n]) : arg[n];
    return graph_op(pass->to, node->op, operands);
}

const char *round_positions(Program *program) {
    if (program->target.precision == PRECISION_DOUBLE) return NULL;
    rewrite(program, round_operands);
    EACH (kernel, program->kernels)
        EACH (result, kernel->results) result->value = rounded(&program->graph, result->value);
    return NULL;
}
