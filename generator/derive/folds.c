#include "generator/derive/folds.h"

#include "generator/ir/derive.h"

Folder new_folder(Program *program, const Activity *activity) {
    Folder folder = {program, activity, .transposes = NEW(program->graph.arena, int, program->kernels.count)};
    EACH (kernel, program->kernels) {
        if (kernel->kind != KERNEL_GHOST) continue;
        Variables leaves = leaves_of(program, results_of(program, kernel), true);
        EACH (scalar, leaves.scalars)
            if (activity->active.scalars[*scalar])
                indices_add(program->graph.arena, &folder.scalars, *scalar);
    }
    return folder;
}

/* A rule has few inputs, and may sum over a window; so its slopes are taken forward, one input at a time.
 * Those of the window's terms become further terms. */
static Ref adjoint_of_input(Program *program, const Kernel *rule, Kernel *transpose, Ref input) {
    Graph *g = &program->graph;
    Deriver deriver = {.graph = g};
    derive_seed(&deriver, input, graph_const(g, 1));
    int terms = 0;
    int term = 0;
    int component = 0;
    Ref slope;
    Ref sum = graph_const(g, 0);
    EACH (result, transpose->results) terms += result->kind == RESULT_TERM;
    EACH (result, rule->results) {
        if (result->kind != RESULT_TERM) continue;
        if (derive_tangent(&deriver, result->value, &slope)) {
            *PUSH(g->arena, transpose->results) = (Result){.kind = RESULT_TERM, .value = slope};
            derive_seed(&deriver, graph_leaf(g, OP_LOAD, FIELD_SUMS, term),
                        graph_leaf(g, OP_LOAD, FIELD_SUMS, terms++));
        }
        term++;
    }
    Field *sums = &program->fields.items[FIELD_SUMS];
    sums->components = max_int(sums->components, terms);
    EACH (result, rule->results) {
        if (result->kind != RESULT_VALUE) continue;
        Ref change = graph_leaf(g, OP_LOAD, FIELD_CHANGE, component++);
        if (!derive_tangent(&deriver, result->value, &slope)) continue;
        Ref product = graph_op(g, OP_MUL, (Ref[3]){change, graph_op(g, OP_FINITE, (Ref[3]){slope})});
        sum = graph_op(g, OP_ADD, (Ref[3]){sum, product});
    }
    return sum;
}

static int transpose_of(Folder *folder, int index, int components) {
    Program *program = folder->program;
    Graph *g = &program->graph;
    if (folder->transposes[index]) return folder->transposes[index];
    const Kernel rule = program->kernels.items[index];
    Kernel transpose = {
        .name = arena_format(g->arena, "fold_%s", rule.name), .kind = KERNEL_GHOST, .folded = components};
    EACH (result, rule.results)
        if (result->kind != RESULT_VALUE) *PUSH(g->arena, transpose.results) = *result;
    Refs inputs = {0};
    for (int n = 0; n < 2 * components; n++)
        *PUSH(g->arena, inputs) =
            graph_leaf(g, OP_LOAD, n < components ? FIELD_MIRROR : FIELD_NEAREST, n % components);
    EACH (scalar, folder->scalars) *PUSH(g->arena, inputs) = graph_leaf(g, OP_SCALAR, *scalar, 0);
    EACH (input, inputs) {
        Result result = {.kind = RESULT_VALUE, .value = adjoint_of_input(program, &rule, &transpose, *input)};
        *PUSH(g->arena, transpose.results) = result;
    }
    folder->transposes[index] = program_add_kernel(program, transpose);
    return folder->transposes[index];
}

bool transpose_rules(Folder *folder, int field, Fold *fold) {
    const Program *program = folder->program;
    const Field primal = program->fields.items[field];
    bool reads = false;
    for (int side = 0; side < 6; side++) {
        int *transpose = &fold->rules[side / 2][side % 2];
        *transpose = fold->depth[side / 2] ? primal.ghosts[side / 2][side % 2] : NONE;
        if (*transpose == NONE) continue;
        *transpose = transpose_of(folder, *transpose, primal.components);
        Indices read =
            leaves_of(program, results_of(program, &program->kernels.items[*transpose]), false).fields;
        reads |= indices_hold(read, FIELD_MIRROR) || indices_hold(read, FIELD_NEAREST);
    }
    return reads;
}
