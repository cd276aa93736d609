/* Single assignment. Each launch makes new versions of what it writes, a merge stands where two paths meet,
 * and a swap only renames. Merges that nothing reads are dropped, so a scratch field keeps its value from one
 * procedure to the next only if something asks for it. */
#include "generator/passes/passes.h"

#include <string.h>

typedef struct {
    Program *program;
    int *counts; /* of each field's versions so far */
} Numberer;

static int new_version(Numberer *n, int field) {
    *PUSH(n->program->graph.arena, n->program->versions) =
        (Version){.field = field, .number = n->counts[field]++, .slot = NONE};
    return n->program->versions.count - 1;
}

static int *copy_of(const Program *program, const int *held) {
    return memcpy(NEW(program->graph.arena, int, program->fields.count), held,
                  sizeof(int) * (size_t)program->fields.count);
}

static bool changes_field(const Program *program, Statements block, int field) {
    Flattened statements = statements_within(program->graph.arena, block);
    EACH (item, statements) {
        const Statement *statement = *item;
        if (statement->action == DO_SWAP && (statement->target == field || statement->second == field))
            return true;
        EACH (operand, statement->operands)
            if (operand->field == field && argument_of(program, statement, operand)->written) return true;
    }
    return false;
}

static Statements number_block(Numberer *n, Statements block, int *held);

static void number_launch(Numberer *n, Statement *launch, int *held) {
    EACH (operand, launch->operands)
        if (!argument_of(n->program, launch, operand)->written) operand->version = held[operand->field];
    EACH (operand, launch->operands) {
        if (!argument_of(n->program, launch, operand)->written) continue;
        operand->version = new_version(n, operand->field);
        held[operand->field] = operand->version;
    }
}

static void number_branch(Numberer *n, Statement *branch, int *held) {
    int *in_body = copy_of(n->program, held);
    branch->body = number_block(n, branch->body, in_body);
    branch->otherwise = number_block(n, branch->otherwise, held);
    for (int field = 0; field < n->program->fields.count; field++) {
        if (in_body[field] == held[field]) continue;
        Merge merge = {
            .field = field, .result = new_version(n, field), .body = in_body[field], .other = held[field]};
        *PUSH(n->program->graph.arena, branch->merges) = merge;
        held[field] = merge.result;
    }
}

static void number_loop(Numberer *n, Statement *loop, int *held) {
    for (int field = 0; field < n->program->fields.count; field++) {
        if (!changes_field(n->program, loop->body, field)) continue;
        Merge merge = {.field = field, .result = new_version(n, field), .other = held[field]};
        *PUSH(n->program->graph.arena, loop->merges) = merge;
        held[field] = merge.result;
    }
    int *in_body = copy_of(n->program, held);
    loop->body = number_block(n, loop->body, in_body);
    EACH (merge, loop->merges) merge->body = in_body[merge->field];
}

/* `held` has the version in each field, and follows the statements. */
static Statements number_block(Numberer *n, Statements block, int *held) {
    Statements numbered = {0};
    EACH (statement, block) {
        if (statement->action == DO_LAUNCH) number_launch(n, statement, held);
        if (statement->action == DO_IF) number_branch(n, statement, held);
        if (statement->action == DO_WHILE) number_loop(n, statement, held);
        if (statement->action != DO_SWAP) {
            *PUSH(n->program->graph.arena, numbered) = *statement;
            continue;
        }
        int first = held[statement->target];
        held[statement->target] = held[statement->second];
        held[statement->second] = first;
    }
    return numbered;
}

static void number_procedure(Program *program, Procedure *procedure) {
    Arena *arena = program->graph.arena;
    Numberer n = {program, NEW(arena, int, program->fields.count)};
    int *held = NEW(arena, int, program->fields.count);
    for (int field = 0; field < program->fields.count; field++) {
        held[field] = new_version(&n, field);
        *PUSH(arena, procedure->handovers) = (Merge){.field = field, .result = NONE, .other = held[field]};
    }
    procedure->body = number_block(&n, procedure->body, held);
    EACH (handover, procedure->handovers) handover->body = held[handover->field];
}

static bool mark(bool *flag) {
    bool is_new = !*flag;
    *flag = true;
    return is_new;
}

/* One round. Returns whether it found anything new. */
static bool spread_needs(Program *program, Flattened statements, bool *needed) {
    bool spread = false;
    EACH (statement, statements) {
        EACH (operand, (*statement)->operands)
            if (!argument_of(program, *statement, operand)->written)
                spread |= mark(&needed[operand->version]);
        EACH (merge, (*statement)->merges) {
            if (!needed[merge->result]) continue;
            spread |= mark(&needed[merge->body]);
            spread |= mark(&needed[merge->other]);
        }
    }
    EACH (procedure, program->procedures)
        EACH (handover, procedure->handovers) {
            Field *field = &program->fields.items[handover->field];
            if (needed[handover->other]) spread |= mark(&field->outlives);
            if (field->outlives) spread |= mark(&needed[handover->body]);
        }
    return spread;
}

static void drop_unneeded(const Program *program, Merges *merges, const bool *needed) {
    int kept = 0;
    EACH (merge, *merges)
        if (merge->result == NONE ? program->fields.items[merge->field].outlives : needed[merge->result])
            merges->items[kept++] = *merge;
    merges->count = kept;
}

const char *number_versions(Program *program) {
    EACH (procedure, program->procedures) number_procedure(program, procedure);
    Flattened statements = all_statements(program);
    bool *needed = NEW(program->graph.arena, bool, program->versions.count);
    while (spread_needs(program, statements, needed)) continue;
    EACH (statement, statements) drop_unneeded(program, &(*statement)->merges, needed);
    EACH (procedure, program->procedures) drop_unneeded(program, &procedure->handovers, needed);
    return NULL;
}
