/* The printing that all back ends share. */
#include "emit.h"

#include <assert.h>
#include <math.h>
#include <string.h>

const char *print_int(const Emitter *emitter, int value) { return arena_format(emitter->arena, "%d", value); }

const char *print_offset(const Emitter *emitter, const char *base, int offset) {
    if (!offset) return base;
    return arena_format(emitter->arena, "%s %c %d", base, offset < 0 ? '-' : '+',
                        offset < 0 ? -offset : offset);
}

const char *print_precision(const Emitter *emitter) {
    return (const char *[]){"64", "32", "16"}[emitter->target->precision];
}

const char *print_counts(const Emitter *emitter, const Kernel *kernel) {
    Counts c = count_kernel(&emitter->program->graph, kernel);
    return arena_format(
        emitter->arena,
        "%d flops (%d divisions and roots); %d loads and %d stores of fields, %d and %d of rings", c.flops,
        c.divisions, c.loads, c.stores, c.ring_loads, c.ring_stores);
}

static const char *literal(Arena *arena, double value) {
    if (isnan(value)) return "NAN";
    if (isinf(value)) return value < 0 ? "-INFINITY" : "INFINITY";
    const char *digits = text_number(arena, value);
    return strpbrk(digits, ".e") ? digits : arena_format(arena, "%s.0", digits);
}

static const char *operation(Arena *arena, Op op, const int *arg, bool vector) {
    static const char infix[OP_COUNT] = {[OP_ADD] = '+', [OP_SUB] = '-', [OP_MUL] = '*', [OP_DIV] = '/'};
    const OpInfo *info = op_info(op);
    if (infix[op]) return arena_format(arena, "v%d %c v%d", arg[0], infix[op], arg[1]);
    if (op == OP_NEG) return arena_format(arena, "-v%d", arg[0]);
    Text call = {.arena = arena};
    if (info->from_libm && vector)
        text_print(&call, "v_map%d(%s, ", info->arity, info->name);
    else
        text_print(&call, "%s%s(", info->from_libm ? "" : vector ? "v_" : "s_", info->name);
    for (int n = 0; n < info->arity; n++)
        text_print(&call, "v%d%s", arg[n], n + 1 < info->arity ? ", " : ")");
    return call.data;
}

static const char *expression(const Dialect *dialect, const Value *value, const Node *node, bool vector) {
    Arena *arena = dialect->emitter->arena;
    if (value->kind == VALUE_UNIFORM) {
        const char *entry = arena_format(arena, "%s[%d]", dialect->uniforms, value->slot);
        if (op_info(node->op)->is_condition)
            return arena_format(arena, vector ? "v_less(v_splat(0), v_splat(%s))" : "%s != 0", entry);
        return vector ? arena_format(arena, "v_splat(%s)", entry) : entry;
    }
    if (value->kind == VALUE_BUFFERED || node->op == OP_LOAD || node->op == OP_INDEX) {
        assert(dialect->fetch && "only code for uniforms has no hook");
        return dialect->fetch(dialect, value);
    }
    if (node->op == OP_SCALAR) return arena_format(arena, "s[%d]", node->index);
    if (node->op != OP_CONST) return operation(arena, node->op, value->arg, vector);
    const char *form = vector ? "v_splat((real)%s)" : strcmp(dialect->type, "real") ? "%s" : "(real)%s";
    return arena_format(arena, form, literal(arena, node->value));
}

void print_value(Text *out, const Dialect *dialect, const Block *block, const Value *value, int indent) {
    const Program *program = dialect->emitter->program;
    const Node *node = graph_node(&program->graph, value->ref);
    bool vector = !strcmp(dialect->type, "vec");
    const char *type = !op_info(node->op)->is_condition ? dialect->type : vector ? "mask" : "bool";
    text_print(out, "%*sconst %s v%d = %s;", indent, "", type, (int)(value - block->values.items),
               expression(dialect, value, node, vector));
    if (value->kind == VALUE_COMPUTED && node->op == OP_SCALAR)
        text_print(out, " // %s", program->scalars.items[node->index]);
    else if (value->kind == VALUE_COMPUTED && op_info(node->op)->arity && node->origin.file)
        text_print(out, " // %s:%d", node->origin.file, node->origin.line);
    text_print(out, "\n");
}

const char *print_block(const Dialect *dialect, const Block *block, int indent) {
    Text out = {.arena = dialect->emitter->arena};
    EACH (value, block->values) print_value(&out, dialect, block, value, indent);
    return text_string(&out);
}

const char *print_uniforms(const Emitter *emitter, const Kernel *kernel, const char *table,
                           const char *type) {
    const Block *setup = &kernel->plan->setup;
    Text out = {.arena = emitter->arena};
    text_print(&out, "%s", print_block(&(Dialect){.emitter = emitter, .type = "double"}, setup, 4));
    for (int n = 0; n < setup->results.count; n++)
        text_print(&out, "    %s[%d] = (%s)v%d;\n", table, n, type, setup->results.items[n]);
    return out.data;
}

const char *print_uniform_count(const Emitter *emitter, const Kernel *kernel) {
    return print_int(emitter, max_int(1, kernel->plan->uniforms.count));
}

static const char *fetch_for_ghost(const Dialect *dialect, const Value *value) {
    const Emitter *emitter = dialect->emitter;
    const Node *node = graph_node(&emitter->program->graph, value->ref);
    if (node->op == OP_INDEX)
        return print_offset(emitter, arena_format(emitter->arena, "at[%d]", node->index),
                            value->ref.at[node->index]);
    return arena_format(emitter->arena, "%s[%d]", node->index == FIELD_MIRROR ? "mirror" : "nearest",
                        node->component);
}

void emit_ghost(Text *out, const Emitter *emitter, const Kernel *kernel, const char *template) {
    const Block *block = &kernel->plan->loops.items[0].block;
    Dialect dialect = {emitter, kernel, "double", "u", fetch_for_ghost, NULL};
    Text body = {.arena = emitter->arena};
    text_print(&body, "%s", print_block(&dialect, block, 4));
    for (int n = 0; n < block->results.count; n++)
        text_print(&body, "    out[%d] = v%d;\n", n, block->results.items[n]);
    Text cell = {.arena = emitter->arena};
    const char *components = print_int(emitter, block->results.count - 1);
    FILL(&cell, emitter->root, "ghost_cell.in", {"name", kernel->name}, {"body", body.data},
         {"components", components});
    FILL(out, emitter->root, template, {"name", kernel->name}, {"cell", cell.data},
         {"uniform_count", print_uniform_count(emitter, kernel)},
         {"uniforms", print_uniforms(emitter, kernel, "u.values", "double")});
}
