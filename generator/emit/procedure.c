#include "generator/emit/procedure.h"

#include "generator/emit/value.h"
#include "generator/schedule/schedule.h"

typedef struct {
    const Emitter *emitter;
    Text formulas, code;
    int formula_count;
} Writer;

/* A long formula gets a function of its own, so that procedures read as a list of actions. */
static const char *formula(Writer *w, Ref value) {
    const Emitter *e = w->emitter;
    Block block = schedule_scalars(&e->program->graph, (Refs){&value, 1, 1});
    const char *short_form = print_expression(e, &block);
    if (short_form) return short_form;
    text_print(&w->formulas, "static double formula%d(const double *s) {\n%s    return v%d;\n}\n\n",
               w->formula_count, print_block(&(Dialect){.emitter = e, .type = "double"}, &block, 4),
               block.results.items[0]);
    return arena_format(e->arena, "formula%d(s)", w->formula_count++);
}

static const char *slot_name(const Program *program, int version) {
    return program->slots.items[program->versions.items[version].slot].name;
}

static void write_launch(Writer *w, const Statement *launch) {
    const Program *program = w->emitter->program;
    const Kernel *kernel = &program->kernels.items[launch->target];
    if (is_tape_move(kernel)) {
        text_print(&w->code, "fs_%s_field(grid, FIELD_%s);\n", kernel->kind == KERNEL_PUSH ? "push" : "pop",
                   slot_name(program, launch->operands.items[0].version));
        return;
    }
    text_print(&w->code, "fs_launch_kernel(grid, KERNEL_%s, (const int[]){", kernel->name);
    EACH (operand, launch->operands) text_print(&w->code, "FIELD_%s, ", slot_name(program, operand->version));
    text_print(&w->code, "-1});\n");
}

static void write_fill(Writer *w, const Statement *fill, int indent) {
    const Program *program = w->emitter->program;
    text_print(&w->code, "fs_fill_ghosts(grid, %d, (const fs_fill[]){", fill->operands.count);
    EACH (operand, fill->operands) {
        Halo halo = program->versions.items[operand->version].halo;
        text_print(&w->code, "\n%*s{.field = FIELD_%s, .halo = %s, .corners = %d", indent + 4, "",
                   slot_name(program, operand->version), print_triple(w->emitter, halo.depth), halo.corners);
        for (int side = 0; side < 6; side++) {
            int rule = program->fields.items[operand->field].ghosts[side / 2][side % 2];
            if (rule != NONE)
                text_print(&w->code, ",\n%*s.rules[%d][%d] = %s", indent + 5, "", side / 2, side % 2,
                           program->kernels.items[rule].name);
        }
        text_print(&w->code, "},");
    }
    text_print(&w->code, "});\n");
}

static void write_block(Writer *w, Statements block, int indent) {
    const Program *program = w->emitter->program;
    EACH (statement, block) {
        const char *value = statement_has_value(statement) ? formula(w, statement->value) : "";
        text_print(&w->code, "%*s", indent, "");
        if (statement->action == DO_LAUNCH) write_launch(w, statement);
        if (statement->action == DO_FILL) write_fill(w, statement, indent);
        if (statement->action == DO_PUSH) text_print(&w->code, "fs_push_number(grid, %s);\n", value);
        if (statement_assigns(statement))
            text_print(&w->code, "s[SCALAR_%s] = %s;\n", program->scalars.items[statement->target].name,
                       statement->action == DO_POP ? "fs_pop_number(grid)" : value);
        if (statement->action == DO_TRADE)
            text_print(&w->code, "fs_trade_fields(grid, FIELD_%s, FIELD_%s);\n",
                       program->slots.items[statement->target].name,
                       program->slots.items[statement->second].name);
        if (statement->action != DO_IF && statement->action != DO_WHILE) continue;
        text_print(&w->code, "%s (%s) {\n", statement->action == DO_IF ? "if" : "while", value);
        write_block(w, statement->body, indent + 4);
        if (statement->otherwise.count) text_print(&w->code, "%*s} else {\n", indent, "");
        write_block(w, statement->otherwise, indent + 4);
        text_print(&w->code, "%*s}\n", indent, "");
    }
}

const char *print_procedures(const Emitter *e) {
    Writer w = {.emitter = e, .formulas.arena = e->arena, .code.arena = e->arena};
    EACH (procedure, e->program->procedures) {
        text_print(&w.code, "static bool do_%s(fs_grid *grid, double *s) {\n", procedure->name);
        write_block(&w, procedure->body, 4);
        const char *succeeded = formula(&w, procedure->succeeded);
        text_print(&w.code, "    return %s;\n}\n\n", succeeded);
    }
    return arena_format(e->arena, "%s%s", text_string(&w.formulas), text_string(&w.code));
}
