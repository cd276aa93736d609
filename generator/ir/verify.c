#include "generator/ir/verify.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const Program *program;
    const char *within; /* the kernel or procedure being checked */
    const char *fault;
    bool *made;    /* by version, on any path */
    Halo *assumed; /* by field: how deep every procedure leaves it filled */
} Verifier;

/* What is known at one point of a procedure, on every path that leads there. */
typedef struct {
    bool *exists; /* by version */
    Halo *filled; /* by version */
    int *held;    /* by slot: a version, or NONE */
} Facts;

__attribute__((format(printf, 3, 4))) static bool require(Verifier *v, bool holds, const char *format, ...) {
    if (holds || v->fault) return holds;
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    v->fault = arena_format(v->program->graph.arena, "in %s, %s", v->within, text);
    return false;
}

static bool is_condition(const Verifier *v, Ref ref) {
    return op_info(graph_node(&v->program->graph, ref)->op)->is_condition;
}

static void check_node(Verifier *v, int id) {
    const Program *program = v->program;
    const Node *node = &program->graph.nodes.items[id];
    unsigned varies = 0;
    for (int n = 0; n < op_info(node->op)->arity; n++) {
        if (!require(v, node->arg[n].id < id, "node %d comes before its operand", id)) return;
        bool wanted =
            node->op == OP_AND || node->op == OP_OR || node->op == OP_NOT || (is_choice(node->op) && !n);
        bool is_constant = graph_node(&program->graph, node->arg[n])->op == OP_CONST;
        require(v, is_constant || is_condition(v, node->arg[n]) == wanted,
                "node %d mixes up conditions and numbers", id);
        varies |= graph_node(&program->graph, node->arg[n])->varies;
    }
    if (node->op == OP_LOAD || node->op == OP_TABLE) {
        if (!require(v, node->index < program->fields.count, "node %d loads no field", id)) return;
        const Field *field = &program->fields.items[node->index];
        require(v, node->component < field->components, "node %d loads a component that %s lacks", id,
                field->name);
        varies = field->axes;
    }
    require(v, node->op == OP_INDEX || node->varies == varies, "node %d has the wrong axes", id);
}

static void check_block(Verifier *v, const Plan *plan, int index) {
    const Block *block = &plan->loops.items[index].block;
    EACH (value, block->values) {
        int arity = value_arity(&v->program->graph, value);
        for (int n = 0; n < arity; n++)
            require(v, value->arg[n] < value - block->values.items,
                    "loop %d uses a value before it is computed", index);
        if (value->kind != VALUE_BUFFERED ||
            !require(v, value->loop < index, "loop %d reads the ring of a later loop", index))
            continue;
        const Loop *maker = &plan->loops.items[value->loop];
        for (int d = 0; d < 3; d++)
            require(v,
                    value->lag[d] >= 0 && value->lag[d] <= maker->depth[d] &&
                        value->lag[d] + plan->loops.items[index].extent[d] <= maker->extent[d],
                    "loop %d reads outside the ring of loop %d", index, value->loop);
    }
}

static void check_kernel(Verifier *v, const Kernel *kernel) {
    const Program *program = v->program;
    v->within = kernel->name;
    EACH (result, kernel->results) {
        bool is_constant = graph_node(&program->graph, result->value)->op == OP_CONST;
        require(v, is_constant || is_condition(v, result->value) == (result->kind == RESULT_ANY),
                "a result is of the wrong type");
        require(
            v, (result->kind == RESULT_STORE || result_is_reduction(result)) == (kernel->kind == KERNEL_GRID),
            "a result is of the wrong kind");
        if (result_is_reduction(result))
            require(v, program->scalars.items[result->target].kind != SCALAR_CONSTANT,
                    "a constant is assigned");
    }
    for (int n = 0; program->form >= FORM_PLANS && n < kernel->plan->loops.count; n++)
        check_block(v, kernel->plan, n);
}

static void check_statement(Verifier *v, const Statement *statement) {
    const Program *program = v->program;
    if (statement_has_value(statement))
        require(v, !graph_node(&program->graph, statement->value)->varies, "a scalar varies in space");
    if (statement_assigns(statement))
        require(v, program->scalars.items[statement->target].kind != SCALAR_CONSTANT,
                "a constant is assigned");
    if (statement->action == DO_SWAP) require(v, program->form < FORM_VERSIONS, "a swap is left");
    if (statement->action != DO_LAUNCH) return;
    const Kernel *kernel = &program->kernels.items[statement->target];
    require(v, kernel->kind == KERNEL_GRID || is_tape_move(kernel), "%s cannot be launched", kernel->name);
    require(v, program->form < FORM_ARGUMENTS || statement->operands.count == kernel->arguments.count,
            "%s lacks an operand", kernel->name);
    EACH (operand, statement->operands)
        require(v, same_size(&program->fields.items[operand->formal], &program->fields.items[operand->field]),
                "%s is given a field of another size", kernel->name);
}

static Facts copy_facts(const Program *program, const Facts *facts) {
    Arena *arena = program->graph.arena;
    Facts copy = {NEW(arena, bool, program->versions.count), NEW(arena, Halo, program->versions.count),
                  NEW(arena, int, program->slots.count)};
    for (int n = 0; facts && n < program->versions.count; n++) {
        copy.exists[n] = facts->exists[n];
        copy.filled[n] = facts->filled[n];
    }
    for (int n = 0; n < program->slots.count; n++) copy.held[n] = facts ? facts->held[n] : NONE;
    return copy;
}

static Halo narrower(Halo a, Halo b) {
    for (int d = 0; d < 3; d++) a.depth[d] = min_int(a.depth[d], b.depth[d]);
    a.corners &= b.corners;
    return a;
}

static const char *name_of(const Verifier *v, int version) {
    return v->program->fields.items[v->program->versions.items[version].field].name;
}

static void check_read(Verifier *v, const Facts *facts, int version, int slot) {
    require(v, facts->exists[version], "a version of %s is read where it may not exist", name_of(v, version));
    if (v->program->form >= FORM_STORAGE)
        require(v, slot != NONE && facts->held[slot] == version, "a version of %s is not in its slot",
                name_of(v, version));
}

static void make(const Verifier *v, Facts *facts, int version, Halo filled) {
    int slot = v->program->versions.items[version].slot;
    facts->exists[version] = true;
    facts->filled[version] = filled;
    if (slot != NONE) facts->held[slot] = version;
}

static void follow_operands(Verifier *v, const Statement *statement, Facts *facts) {
    const Program *program = v->program;
    EACH (operand, statement->operands) {
        const Version *version = &program->versions.items[operand->version];
        const Argument *argument =
            statement->action == DO_LAUNCH ? argument_of(program, statement, operand) : NULL;
        if (argument && argument->written) continue;
        check_read(v, facts, operand->version, version->slot);
        if (!argument) facts->filled[operand->version] = version->halo;
        Halo filled = facts->filled[operand->version];
        require(v, !argument || program->form < FORM_GHOSTS || !halo_widen(&filled, argument->halo),
                "%s is read where its ghosts are not filled", name_of(v, operand->version));
    }
    EACH (operand, statement->operands)
        if (statement->action == DO_LAUNCH && argument_of(program, statement, operand)->written)
            make(v, facts, operand->version, (Halo){0});
}

/* At the end of one path, each merge's input has to be where its result will be looked for. */
static void hand_over(Verifier *v, const Merges *merges, bool of_body, Facts *facts) {
    const Facts before = copy_facts(v->program, facts);
    EACH (merge, *merges) {
        int input = of_body ? merge->body : merge->other;
        check_read(v, &before, input, v->program->versions.items[merge->result].slot);
        make(v, facts, merge->result, before.filled[input]);
    }
}

static void meet(const Program *program, Facts *facts, const Facts *other) {
    for (int n = 0; n < program->versions.count; n++) {
        facts->exists[n] &= other->exists[n];
        facts->filled[n] = narrower(facts->filled[n], other->filled[n]);
    }
    for (int n = 0; n < program->slots.count; n++)
        if (facts->held[n] != other->held[n]) facts->held[n] = NONE;
}

static void follow(Verifier *v, Statements block, Facts *facts) {
    EACH (statement, block) {
        follow_operands(v, statement, facts);
        if (statement->action == DO_TRADE) {
            int first = facts->held[statement->target];
            facts->held[statement->target] = facts->held[statement->second];
            facts->held[statement->second] = first;
        }
        if (statement->action != DO_IF && statement->action != DO_WHILE) continue;
        Facts in_body = copy_facts(v->program, facts);
        follow(v, statement->otherwise, facts);
        hand_over(v, &statement->merges, false, facts);
        /* A loop's second round meets what the first has left. */
        for (int round = 0; round < (statement->action == DO_WHILE ? 2 : 1); round++) {
            if (statement->action == DO_WHILE) in_body = copy_facts(v->program, facts);
            follow(v, statement->body, &in_body);
            hand_over(v, &statement->merges, true, &in_body);
            meet(v->program, facts, &in_body);
        }
    }
}

static void follow_procedure(Verifier *v, const Procedure *procedure) {
    const Program *program = v->program;
    Facts facts = copy_facts(program, NULL);
    EACH (handover, procedure->handovers)
        make(v, &facts, handover->other,
             procedure->kind == PROCEDURE_REFRESH ? (Halo){0} : v->assumed[handover->field]);
    follow(v, procedure->body, &facts);
    EACH (handover, procedure->handovers) {
        check_read(v, &facts, handover->body, program->versions.items[handover->other].slot);
        v->assumed[handover->field] = narrower(v->assumed[handover->field], facts.filled[handover->body]);
    }
}

static void note_made(Verifier *v, int version) {
    require(v, !v->made[version], "a version of %s is assigned twice", name_of(v, version));
    v->made[version] = true;
}

static void check_procedure(Verifier *v, const Procedure *procedure) {
    Flattened statements = statements_within(v->program->graph.arena, procedure->body);
    v->within = procedure->name;
    EACH (statement, statements) check_statement(v, *statement);
    if (v->fault || v->program->form < FORM_VERSIONS) return;
    EACH (statement, statements) {
        EACH (merge, (*statement)->merges) note_made(v, merge->result);
        EACH (operand, (*statement)->operands)
            if ((*statement)->action == DO_LAUNCH && argument_of(v->program, *statement, operand)->written)
                note_made(v, operand->version);
    }
}

const char *verify(const Program *program) {
    Arena *arena = program->graph.arena;
    Verifier v = {.program = program,
                  .within = "the graph",
                  .made = NEW(arena, bool, program->versions.count),
                  .assumed = NEW(arena, Halo, program->fields.count)};
    for (int id = 0; id < program->graph.nodes.count && !v.fault; id++) check_node(&v, id);
    EACH (kernel, program->kernels) check_kernel(&v, kernel);
    EACH (procedure, program->procedures) check_procedure(&v, procedure);
    for (int n = 0; n < program->fields.count; n++)
        v.assumed[n] = (Halo){{MAX_HALO, MAX_HALO, MAX_HALO}, true};
    /* The first round finds what all procedures leave filled, and the second relies on no more than that. */
    for (int round = 0; round < 2 && program->form >= FORM_VERSIONS && !v.fault; round++)
        EACH (procedure, program->procedures) {
            v.within = procedure->name;
            follow_procedure(&v, procedure);
        }
    return v.fault;
}
