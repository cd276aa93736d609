#include "generator/derive/uses.h"

#include "generator/ir/derive.h"

bool indices_hold(Indices list, int index) {
    EACH (item, list)
        if (*item == index) return true;
    return false;
}

void indices_add(Arena *arena, Indices *list, int index) {
    if (!indices_hold(*list, index)) *PUSH(arena, *list) = index;
}

Variables leaves_of(const Program *program, Refs roots, bool smooth) {
    const Graph *graph = &program->graph;
    Variables leaves = {0};
    int last = 0;
    EACH (root, roots) last = max_int(last, root->id);
    Arena scratch = {0};
    bool *reached = NEW(&scratch, bool, last + 1);
    EACH (root, roots) reached[root->id] = true;
    for (int id = last; id >= 0; id--) {
        if (!reached[id]) continue;
        const Node *node = &graph->nodes.items[id];
        if (node->op == OP_LOAD) indices_add(graph->arena, &leaves.fields, node->index);
        if (node->op == OP_SCALAR || node->op == OP_FLAG)
            indices_add(graph->arena, &leaves.scalars, node->index);
        for (int n = 0; n < op_info(node->op)->arity; n++)
            reached[node->arg[n].id] |= !smooth || derive_depends(node->op, n);
    }
    arena_free(&scratch);
    return leaves;
}

Refs results_of(const Program *program, const Kernel *kernel) {
    Refs values = {0};
    EACH (result, kernel->results) *PUSH(program->graph.arena, values) = result->value;
    return values;
}

static void add_rule_scalars(const Program *program, int field, Indices *scalars) {
    for (int side = 0; side < 6; side++) {
        int rule = program->fields.items[field].ghosts[side / 2][side % 2];
        if (rule == NONE) continue;
        Variables leaves = leaves_of(program, results_of(program, &program->kernels.items[rule]), false);
        EACH (scalar, leaves.scalars) indices_add(program->graph.arena, scalars, *scalar);
    }
}

Variables statement_reads(const Program *program, const Statement *statement) {
    Arena *arena = program->graph.arena;
    Ref value = statement->value;
    if (statement_has_value(statement)) return leaves_of(program, (Refs){&value, 1, 1}, false);
    if (statement->action != DO_LAUNCH) return (Variables){0};
    const Kernel *kernel = &program->kernels.items[statement->target];
    Variables formal = leaves_of(program, results_of(program, kernel), false);
    EACH (argument, kernel->arguments)
        if (!argument->written) indices_add(arena, &formal.fields, argument->field);
    EACH (fold, kernel->folds)
        for (int side = 0; side < 6; side++) {
            if (fold->rules[side / 2][side % 2] == NONE) continue;
            const Kernel *rule = &program->kernels.items[fold->rules[side / 2][side % 2]];
            Variables leaves = leaves_of(program, results_of(program, rule), false);
            EACH (scalar, leaves.scalars) indices_add(arena, &formal.scalars, *scalar);
        }
    Variables reads = {.scalars = formal.scalars};
    EACH (field, formal.fields) indices_add(arena, &reads.fields, statement_field(statement, *field));
    EACH (field, reads.fields) add_rule_scalars(program, *field, &reads.scalars);
    return reads;
}

Variables statement_writes(const Program *program, const Statement *statement) {
    Arena *arena = program->graph.arena;
    Variables writes = {0};
    if (statement_assigns(statement)) indices_add(arena, &writes.scalars, statement->target);
    if (statement->action != DO_LAUNCH) return writes;
    const Kernel *kernel = &program->kernels.items[statement->target];
    EACH (argument, kernel->arguments)
        if (argument->written)
            indices_add(arena, &writes.fields, statement_field(statement, argument->field));
    EACH (result, kernel->results) {
        if (result_is_reduction(result))
            indices_add(arena, &writes.scalars, result->target);
        else
            indices_add(arena, &writes.fields, statement_field(statement, result->target));
    }
    return writes;
}

VariableSet new_set(const Program *program) {
    return (VariableSet){.fields = NEW(program->graph.arena, bool, program->fields.count),
                         .scalars = NEW(program->graph.arena, bool, program->scalars.count),
                         .field_count = program->fields.count,
                         .scalar_count = program->scalars.count};
}

VariableSet copy_set(const Program *program, VariableSet set) {
    VariableSet copy = set;
    copy.fields = NEW(program->graph.arena, bool, set.field_count);
    copy.scalars = NEW(program->graph.arena, bool, set.scalar_count);
    set_join(copy, set);
    return copy;
}

void set_mark(VariableSet set, Variables variables, bool value) {
    EACH (field, variables.fields)
        if (*field < set.field_count) set.fields[*field] = value;
    EACH (scalar, variables.scalars)
        if (*scalar < set.scalar_count) set.scalars[*scalar] = value;
}

bool set_meets(VariableSet set, Variables variables) {
    bool meets = false;
    EACH (field, variables.fields) meets |= *field < set.field_count && set.fields[*field];
    EACH (scalar, variables.scalars) meets |= *scalar < set.scalar_count && set.scalars[*scalar];
    return meets;
}

static bool join_flags(bool *flags, const bool *others, int count) {
    bool grew = false;
    for (int n = 0; n < count; n++) {
        grew |= others[n] && !flags[n];
        flags[n] |= others[n];
    }
    return grew;
}

bool set_join(VariableSet set, VariableSet other) {
    bool grew = join_flags(set.fields, other.fields, set.field_count);
    return join_flags(set.scalars, other.scalars, set.scalar_count) || grew;
}

void set_swap(VariableSet set, const Statement *swap) {
    bool first = set.fields[swap->target];
    set.fields[swap->target] = set.fields[swap->second];
    set.fields[swap->second] = first;
}
