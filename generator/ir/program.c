#include "generator/ir/program.h"

#include "support/nearest.h"

int program_add_field(Program *program, const char *name, int components, Role role) {
    *PUSH(program->graph.arena, program->fields) =
        (Field){.name = name,
                .components = components,
                .axes = (1u << program->graph.dimension) - 1,
                .precision = program->target.precision,
                .role = role,
                .ghosts = {{NONE, NONE}, {NONE, NONE}, {NONE, NONE}},
                .outlives = role == ROLE_STATE};
    return program->fields.count - 1;
}

int program_add_scalar(Program *program, const char *name) {
    *PUSH(program->graph.arena, program->scalars) = (Scalar){.name = name};
    return program->scalars.count - 1;
}

int program_add_kernel(Program *program, Kernel kernel) {
    *PUSH(program->graph.arena, program->kernels) = kernel;
    return program->kernels.count - 1;
}

int program_spill(const Program *program) {
    int spill = 0;
    EACH (kernel, program->kernels)
        for (int d = 0; d < 3; d++) spill = max_int(spill, kernel->spill[d]);
    return spill;
}

void program_start(Program *program, int dimension) {
    static const char *const names[STAND_INS] = {"mirror", "nearest", "offset", "sums", "change"};
    program->graph.dimension = dimension;
    for (int n = 0; n < STAND_INS; n++) program_add_field(program, names[n], MAX_COMPONENTS, ROLE_STAND_IN);
}

double program_apply(const Program *program, Op op, const double *arg) {
    if (op == OP_NEAREST) return fs_nearest(program->data.items, program->data.count, arg[0], arg[1], arg[2]);
    if (op != OP_LOOKUP) return op_apply(op, arg);
    return program->data.items[arg[0] > 0 && arg[0] < program->data.count ? (int)arg[0] : 0];
}

static void flatten(Arena *arena, Statements block, Flattened *all) {
    EACH (statement, block) {
        *PUSH(arena, *all) = statement;
        flatten(arena, statement->body, all);
        flatten(arena, statement->otherwise, all);
    }
}

Flattened statements_within(Arena *arena, Statements block) {
    Flattened all = {0};
    flatten(arena, block, &all);
    return all;
}

Flattened all_statements(const Program *program) {
    Flattened all = {0};
    EACH (procedure, program->procedures) flatten(program->graph.arena, procedure->body, &all);
    return all;
}

bool *nodes_reading(const Program *program, const bool *scalars) {
    const Graph *graph = &program->graph;
    bool *reads = NEW(graph->arena, bool, graph->nodes.count);
    for (int id = 0; id < graph->nodes.count; id++) {
        const Node *node = &graph->nodes.items[id];
        reads[id] = (node->op == OP_SCALAR || node->op == OP_FLAG) && scalars[node->index];
        for (int n = 0; n < op_info(node->op)->arity; n++) reads[id] |= reads[node->arg[n].id];
    }
    return reads;
}

bool *changing_scalars(const Program *program) {
    bool *changes = NEW(program->graph.arena, bool, program->scalars.count);
    for (int n = 0; n < program->scalars.count; n++)
        changes[n] = program->scalars.items[n].kind != SCALAR_CONSTANT;
    return changes;
}

int argument_index(const Kernel *kernel, int field, bool written) {
    EACH (argument, kernel->arguments)
        if (argument->field == field && argument->written == written)
            return (int)(argument - kernel->arguments.items);
    return NONE;
}

int statement_field(const Statement *launch, int formal) {
    EACH (operand, launch->operands)
        if (operand->formal == formal) return operand->field;
    return formal;
}

bool halo_widen(Halo *halo, Halo other) {
    bool wider = other.corners && !halo->corners;
    halo->corners |= other.corners;
    for (int d = 0; d < 3; d++) {
        wider |= other.depth[d] > halo->depth[d];
        halo->depth[d] = max_int(halo->depth[d], other.depth[d]);
    }
    return wider;
}
