/* In the kernels of every step, a formula of one coordinate and constants becomes a column of that axis's
 * table, which is computed once and in double precision. */
#include "generator/passes/passes.h"

typedef struct {
    Program *program;
    const bool *changes; /* by node */
    Ref *images;
    bool *seen;
    int fields[3], kernels[3]; /* of each axis's table, or NONE */
} Tabulator;

static int table_kernel(Tabulator *t, int d) {
    Program *program = t->program;
    Arena *arena = program->graph.arena;
    if (t->kernels[d] != NONE) return t->kernels[d];
    t->fields[d] = program_add_field(program, arena_format(arena, "table_%c", 'x' + d), 0, ROLE_STATIC);
    program->fields.items[t->fields[d]].axes = 1u << d;
    program->fields.items[t->fields[d]].precision = PRECISION_DOUBLE;
    *PUSH(arena, program->kernels) =
        (Kernel){.name = arena_format(arena, "tabulate_%c", 'x' + d), .kind = KERNEL_TABLE};
    t->kernels[d] = program->kernels.count - 1;
    return t->kernels[d];
}

static Ref add_column(Tabulator *t, int id) {
    Graph *g = &t->program->graph;
    const Node node = g->nodes.items[id];
    int d = axis_of(node.varies);
    int kernel = table_kernel(t, d);
    int column = t->program->fields.items[t->fields[d]].components++;
    Ref value = {.id = id};
    Ref zero = graph_const(g, 0);
    bool is_condition = op_info(node.op)->is_condition;
    if (is_condition) value = graph_op(g, OP_SELECT, (Ref[3]){value, graph_const(g, 1), zero});
    *PUSH(g->arena, t->program->kernels.items[kernel].results) =
        (Result){.kind = RESULT_VALUE, .target = t->fields[d], .component = column, .value = value};
    Ref entry = graph_table(g, t->fields[d], column, node.varies, node.of_position);
    return is_condition ? graph_op(g, OP_LESS, (Ref[3]){zero, entry}) : entry;
}

static Ref image_of(Tabulator *t, Ref ref) {
    Graph *g = &t->program->graph;
    const Node node = *graph_node(g, ref);
    int arity = op_info(node.op)->arity;
    if (!arity || !node.varies) return ref;
    if (!t->seen[ref.id]) {
        bool has_one_axis = !(node.varies & (node.varies - 1));
        bool is_static = has_one_axis && !node.reads_fields && !t->changes[ref.id];
        Ref arg[3] = {0};
        for (int n = 0; n < arity && !is_static; n++) arg[n] = image_of(t, node.arg[n]);
        g->origin = node.origin;
        t->images[ref.id] = is_static ? add_column(t, ref.id) : graph_op(g, node.op, arg);
        t->seen[ref.id] = true;
    }
    return graph_shift(g, t->images[ref.id], ref.at);
}

const char *tabulate(Program *program) {
    Arena *arena = program->graph.arena;
    int kernel_count = program->kernels.count;
    bool *repeated = NEW(arena, bool, kernel_count);
    EACH (procedure, program->procedures) {
        Flattened statements = statements_within(arena, procedure->body);
        EACH (statement, statements)
            if (procedure->kind == PROCEDURE_REPEATED && (*statement)->action == DO_LAUNCH)
                repeated[(*statement)->target] = true;
    }
    Tabulator t = {.program = program,
                   .changes = nodes_reading(program, changing_scalars(program)),
                   .images = NEW(arena, Ref, program->graph.nodes.count),
                   .seen = NEW(arena, bool, program->graph.nodes.count),
                   .kernels = {NONE, NONE, NONE}};
    for (int n = 0; n < kernel_count; n++) {
        /* A copy, because adding a table moves the kernels. */
        const Kernel kernel = program->kernels.items[n];
        EACH (result, kernel.results)
            if (repeated[n]) result->value = image_of(&t, result->value);
    }
    return NULL;
}
