#include "generator/emit/value.h"

#include <assert.h>
#include <math.h>
#include <string.h>

const char *print_int(const Emitter *emitter, int value) { return arena_format(emitter->arena, "%d", value); }

const char *print_triple(const Emitter *emitter, const int values[3]) {
    return arena_format(emitter->arena, "{%d, %d, %d}", values[0], values[1], values[2]);
}

const char *print_offset(const Emitter *emitter, const char *base, int offset) {
    if (!offset) return base;
    return arena_format(emitter->arena, "%s %c %d", base, offset < 0 ? '-' : '+',
                        offset < 0 ? -offset : offset);
}

const char *print_precision(const Emitter *emitter) {
    return (const char *[]){"64", "32", "16"}[emitter->program->target.precision];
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

static bool is_vector(const Dialect *dialect) { return !strcmp(dialect->type, "vec"); }

static bool has_wide_values(const Emitter *emitter, const Kernel *kernel) {
    return kernel && kernel->kind == KERNEL_GRID && emitter->program->target.precision != PRECISION_DOUBLE;
}

bool is_wide(const Dialect *dialect, const Value *value) {
    return has_wide_values(dialect->emitter, dialect->kernel) &&
           graph_node(&dialect->emitter->program->graph, value->ref)->of_position;
}

/* Of the functions that do a value's operations: vectors, wide vectors or scalars. */
static char family(const Dialect *dialect, bool wide) {
    return (char)(!is_vector(dialect) ? 's' : wide ? 'w' : 'v');
}

/* A constant, or an entry of the table of uniforms. */
static const char *fixed_value(const Dialect *dialect, const Value *value, bool wide) {
    Arena *arena = dialect->emitter->arena;
    const Node *node = graph_node(&dialect->emitter->program->graph, value->ref);
    const char *cast = wide || !strcmp(dialect->type, "double") ? "" : "(real)";
    const char *number = node->op == OP_CONST ? arena_format(arena, "%s%s", cast, literal(arena, node->value))
                                              : arena_format(arena, "%s%s[%d]", dialect->uniforms,
                                                             wide ? "wide" : "values", value->slot);
    char prefix = family(dialect, wide);
    if (prefix == 's')
        return op_info(node->op)->is_condition ? arena_format(arena, "(%s != 0)", number) : number;
    if (!op_info(node->op)->is_condition) return arena_format(arena, "%c_splat(%s)", prefix, number);
    return arena_format(arena, "%c_less(%c_splat(0), %c_splat(%s))", prefix, prefix, prefix, number);
}

static const char *expression(const Dialect *dialect, const Block *block, const Value *value,
                              const Node *node);

static const char *nested(const Dialect *dialect, const Block *block, const Value *value) {
    const Node *node = graph_node(&dialect->emitter->program->graph, value->ref);
    const char *text = expression(dialect, block, value, node);
    bool is_bare = (node->op >= OP_ADD && node->op <= OP_NEG) || *text == '-';
    return is_bare ? arena_format(dialect->emitter->arena, "(%s)", text) : text;
}

static const char *operand(const Dialect *dialect, const Block *block, const Value *user, int n) {
    const Value *value = &block->values.items[user->arg[n]];
    if (is_wide(dialect, user) && !is_wide(dialect, value)) return fixed_value(dialect, value, true);
    if (dialect->nests) return nested(dialect, block, value);
    return arena_format(dialect->emitter->arena, "v%d", user->arg[n]);
}

static const char *operation(const Dialect *dialect, const Block *block, const Value *value, Op op) {
    Arena *arena = dialect->emitter->arena;
    const OpInfo *info = op_info(op);
    char prefix = family(dialect, is_wide(dialect, value));
    const char *first = operand(dialect, block, value, 0);
    if (info->infix && !info->is_condition && prefix != 'w')
        return arena_format(arena, "%s %s %s", first, info->infix, operand(dialect, block, value, 1));
    if (op == OP_NEG && prefix != 'w') return arena_format(arena, "-%s", first);
    if (op == OP_ROUNDED && prefix == 's') return arena_format(arena, "(%s)%s", dialect->type, first);
    Text call = {.arena = arena};
    if (!info->from_libm)
        text_print(&call, "%c_%s(", prefix, op == OP_RARELY ? "select" : info->name);
    else if (prefix == 's')
        text_print(&call, "%s(", info->name);
    else
        text_print(&call, "%c_map%d(%s, ", prefix, info->arity, info->name);
    for (int n = 0; n < info->arity; n++)
        text_print(&call, "%s%s", operand(dialect, block, value, n), n + 1 < info->arity ? ", " : ")");
    return call.data;
}

static const char *expression(const Dialect *dialect, const Block *block, const Value *value,
                              const Node *node) {
    if (value->kind == VALUE_UNIFORM || node->op == OP_CONST) return fixed_value(dialect, value, false);
    if (value->kind == VALUE_BUFFERED || node->op == OP_LOAD || node->op == OP_TABLE ||
        node->op == OP_INDEX) {
        assert(dialect->fetch && "only code for uniforms has no hook");
        return dialect->fetch(dialect, value);
    }
    if (node->op == OP_SCALAR || node->op == OP_FLAG)
        return arena_format(dialect->emitter->arena,
                            node->op == OP_FLAG ? "(s[SCALAR_%s] != 0)" : "s[SCALAR_%s]",
                            dialect->emitter->program->scalars.items[node->index].name);
    return operation(dialect, block, value, node->op);
}

static const char *type_of(const Dialect *dialect, const Value *value, const Node *node) {
    bool condition = op_info(node->op)->is_condition;
    if (is_vector(dialect)) return is_wide(dialect, value) ? "wide" : condition ? "mask" : "vec";
    return condition ? "bool" : is_wide(dialect, value) ? "double" : dialect->type;
}

void print_value(Text *out, const Dialect *dialect, const Block *block, const Value *value, int indent) {
    const Program *program = dialect->emitter->program;
    const Node *node = graph_node(&program->graph, value->ref);
    text_print(out, "%*sconst %s v%d = %s;", indent, "", type_of(dialect, value, node),
               (int)(value - block->values.items), expression(dialect, block, value, node));
    if (value->kind == VALUE_COMPUTED && op_info(node->op)->arity && node->origin.file)
        text_print(out, " // %s:%d", node->origin.file, node->origin.line);
    text_print(out, "\n");
}

static bool is_hoisted(const Dialect *dialect, const Value *value, const Text *hoisted) {
    return hoisted && !value->ends_branch &&
           !(graph_node(&dialect->emitter->program->graph, value->ref)->varies & 1);
}

/* Prints the run of guarded values that starts at `first`, and returns the value after it. */
static const Value *print_branch(Text *out, Text *hoisted, const Dialect *dialect, const Block *block,
                                 const Value *first, int indent) {
    const Value *values = block->values.items;
    const Value *end = first;
    while (!end->ends_branch) end++;
    for (; end < values + block->values.count && end->ends_branch && end->guard == first->guard; end++)
        text_print(out, "%*s%s v%d = v%d;\n", indent, "", dialect->type, (int)(end - values), end->arg[2]);
    text_print(out, "%*sif (%c_seldom(v%d)) {\n", indent, "", family(dialect, false), first->guard);
    for (const Value *value = first; value < end; value++)
        if (value->ends_branch)
            text_print(out, "%*sv%d = %s;\n", indent + 4, "", (int)(value - values),
                       operation(dialect, block, value, OP_SELECT));
        else
            print_value(is_hoisted(dialect, value, hoisted) ? hoisted : out, dialect, block, value,
                        is_hoisted(dialect, value, hoisted) ? 4 : indent + 4);
    text_print(out, "%*s}\n", indent, "");
    return end;
}

void print_values(Text *out, Text *hoisted, const Dialect *dialect, const Block *block, int indent) {
    for (const Value *value = block->values.items;
         value && value < block->values.items + block->values.count;)
        if (value->is_guarded)
            value = print_branch(out, hoisted, dialect, block, value, indent);
        else if (is_hoisted(dialect, value, hoisted))
            print_value(hoisted, dialect, block, value++, 4);
        else
            print_value(out, dialect, block, value++, indent);
}

const char *print_block(const Dialect *dialect, const Block *block, int indent) {
    Text out = {.arena = dialect->emitter->arena};
    print_values(&out, NULL, dialect, block, indent);
    return text_string(&out);
}

const char *print_expression(const Emitter *emitter, const Block *block) {
    enum { MOST_VALUES = 12 };
    if (block->values.count > MOST_VALUES) return NULL;
    const Value *result = &block->values.items[block->results.items[0]];
    Dialect dialect = {.emitter = emitter, .type = "double", .nests = true};
    return expression(&dialect, block, result, graph_node(&emitter->program->graph, result->ref));
}

const char *print_scalar_names(const Emitter *emitter) {
    Text names = {.arena = emitter->arena};
    EACH (scalar, emitter->program->scalars) text_print(&names, "    SCALAR_%s,\n", scalar->name);
    return text_string(&names);
}

/* One more than the last place in the table that a wide value reads. */
static int wide_uniforms(const Emitter *emitter, const Kernel *kernel) {
    const Graph *graph = &emitter->program->graph;
    int count = 0;
    if (!has_wide_values(emitter, kernel)) return 0;
    EACH (loop, kernel->plan->loops)
        EACH (value, loop->block.values) {
            const Node *node = graph_node(graph, value->ref);
            for (int n = 0; node->of_position && n < op_info(node->op)->arity; n++) {
                const Value *source = &loop->block.values.items[value->arg[n]];
                if (source->kind == VALUE_UNIFORM) count = max_int(count, source->slot + 1);
            }
        }
    return count;
}

const char *print_uniforms(const Emitter *emitter, const Kernel *kernel, const char *type) {
    const Block *setup = &kernel->plan->setup;
    Text out = {.arena = emitter->arena};
    text_print(&out, "%s", print_block(&(Dialect){.emitter = emitter, .type = "double"}, setup, 4));
    for (int n = 0; n < setup->results.count; n++)
        text_print(&out, "    u.values[%d] = (%s)v%d;\n", n, type, setup->results.items[n]);
    for (int n = 0, count = wide_uniforms(emitter, kernel); n < count; n++)
        text_print(&out, "    u.wide[%d] = v%d;\n", n, setup->results.items[n]);
    return out.data;
}

const char *print_wide_count(const Emitter *emitter, const Kernel *kernel) {
    return print_int(emitter, max_int(1, wide_uniforms(emitter, kernel)));
}

const char *print_uniform_count(const Emitter *emitter, const Kernel *kernel) {
    return print_int(emitter, max_int(1, kernel->plan->uniforms.count));
}
