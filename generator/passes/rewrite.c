#include "generator/passes/rewrite.h"

typedef LIST(Ref *) Roots;

static Roots roots_of(Program *program) {
    Roots roots = {0};
    EACH (kernel, program->kernels)
        EACH (result, kernel->results) *PUSH(program->graph.arena, roots) = &result->value;
    EACH (procedure, program->procedures) *PUSH(program->graph.arena, roots) = &procedure->succeeded;
    Flattened statements = all_statements(program);
    EACH (statement, statements)
        if (statement_has_value(*statement)) *PUSH(program->graph.arena, roots) = &(*statement)->value;
    return roots;
}

static Ref as_it_is(const Pass *pass, const Node *node, const Ref *arg) {
    return graph_op(pass->to, node->op, arg);
}

static Ref rewrite_node(const Pass *pass, const Node *node, Rule *rule) {
    pass->to->origin = node->origin;
    if (!op_info(node->op)->arity) return graph_copy_leaf(pass->to, node);
    Ref arg[3] = {0};
    for (int n = 0; n < op_info(node->op)->arity; n++) arg[n] = image_of(pass, node->arg[n]);
    return rule(pass, node, arg);
}

void rewrite_with(Program *program, Rule *rule, const void *facts) {
    Graph from = program->graph;
    program->graph = (Graph){.arena = from.arena, .dimension = from.dimension};
    int count = from.nodes.count;
    Pass pass = {.from = &from,
                 .to = &program->graph,
                 .target = &program->target,
                 .image = NEW(from.arena, Ref, count),
                 .uses = NEW(from.arena, int, count),
                 .facts = facts};
    Roots roots = roots_of(program);
    EACH (root, roots) pass.uses[(*root)->id]++;
    for (int id = count - 1; id >= 0; id--)
        for (int n = 0; pass.uses[id] && n < op_info(from.nodes.items[id].op)->arity; n++)
            pass.uses[from.nodes.items[id].arg[n].id]++;
    for (int id = 0; id < count; id++) {
        if (pass.uses[id])
            pass.image[id] = rewrite_node(&pass, &from.nodes.items[id], id < from.settled ? as_it_is : rule);
        if (id < from.settled) program->graph.settled = program->graph.nodes.count;
    }
    EACH (root, roots) **root = image_of(&pass, **root);
}
