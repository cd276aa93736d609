#include "generator/derive/prune.h"

static bool moves_tape(const Program *program, const Statement *statement) {
    return statement->action == DO_PUSH || statement->action == DO_POP ||
           (statement->action == DO_LAUNCH && is_tape_move(&program->kernels.items[statement->target]));
}

static bool prune_loop(const Program *program, Statement *loop, VariableSet live) {
    set_mark(live, statement_reads(program, loop), true);
    for (;;) {
        VariableSet in_body = copy_set(program, live);
        Statements body = prune(program, loop->body, in_body);
        if (set_join(live, in_body)) continue;
        loop->body = body;
        return true;
    }
}

/* Returns whether the statement stays. */
static bool prune_statement(const Program *program, Statement *statement, VariableSet live) {
    if (statement->action == DO_WHILE) return prune_loop(program, statement, live);
    if (statement->action == DO_SWAP) {
        set_swap(live, statement);
        return true;
    }
    Variables writes = statement_writes(program, statement);
    if (statement->action == DO_IF) {
        VariableSet in_body = copy_set(program, live);
        statement->body = prune(program, statement->body, in_body);
        statement->otherwise = prune(program, statement->otherwise, live);
        set_join(live, in_body);
        if (!statement->body.count && !statement->otherwise.count) return false;
    } else if (!moves_tape(program, statement) && !set_meets(live, writes)) {
        return false;
    }
    set_mark(live, writes, false);
    set_mark(live, statement_reads(program, statement), true);
    return true;
}

Statements prune(const Program *program, Statements block, VariableSet live) {
    Statement *kept = NEW(program->graph.arena, Statement, block.count);
    int first = block.count;
    for (int n = block.count - 1; n >= 0; n--) {
        Statement statement = block.items[n];
        if (prune_statement(program, &statement, live)) kept[--first] = statement;
    }
    return (Statements){kept + first, block.count - first, block.count - first};
}
