#include "generator/ir/graph.h"

#include <math.h>
#include <string.h>
#include <xxhash.h>

#define PLAIN(text, operands, price, count)                                                                  \
    { .name = (text), .arity = (operands), .cost = (price), .flops = (count) }
#define TEST(text, operands)                                                                                 \
    { .name = (text), .arity = (operands), .cost = 1, .is_condition = true }
#define LIBM(text, operands)                                                                                 \
    { .name = (text), .arity = (operands), .cost = 100, .flops = 1, .from_libm = true }

const OpInfo *op_info(Op op) {
    static const OpInfo table[OP_COUNT] = {
        [OP_CONST] = PLAIN("const", 0, 0, 0),
        [OP_SCALAR] = PLAIN("scalar", 0, 0, 0),
        [OP_FLAG] = TEST("flag", 0),
        [OP_INDEX] = PLAIN("index", 0, 1, 0),
        [OP_LOAD] = PLAIN("load", 0, 1, 0),
        [OP_TABLE] = PLAIN("table", 0, 1, 0),
        [OP_ADD] = PLAIN("add", 2, 1, 1),
        [OP_SUB] = PLAIN("sub", 2, 1, 1),
        [OP_MUL] = PLAIN("mul", 2, 1, 1),
        [OP_DIV] = PLAIN("div", 2, 20, 1),
        [OP_NEG] = PLAIN("neg", 1, 0, 0),
        [OP_ABS] = PLAIN("abs", 1, 1, 0),
        [OP_SQRT] = PLAIN("sqrt", 1, 20, 1),
        [OP_MIN] = PLAIN("min", 2, 1, 1),
        [OP_MAX] = PLAIN("max", 2, 1, 1),
        [OP_FLOOR] = PLAIN("floor", 1, 2, 1),
        [OP_LESS] = TEST("less", 2),
        [OP_LESS_EQUAL] = TEST("less_equal", 2),
        [OP_EQUAL] = TEST("equal", 2),
        [OP_AND] = TEST("and", 2),
        [OP_OR] = TEST("or", 2),
        [OP_NOT] = TEST("not", 1),
        [OP_SELECT] = PLAIN("select", 3, 1, 0),
        [OP_RARELY] = PLAIN("rarely", 3, 30, 0),
        [OP_STORED] = PLAIN("stored", 1, 2, 0),
        [OP_FINITE] = PLAIN("finite", 1, 2, 0),
        [OP_LOOKUP] = LIBM("lookup", 1),
        [OP_POW] = LIBM("pow", 2),
        [OP_EXP] = LIBM("exp", 1),
        [OP_LOG] = LIBM("log", 1),
        [OP_SIN] = LIBM("sin", 1),
        [OP_COS] = LIBM("cos", 1),
        [OP_TAN] = LIBM("tan", 1),
        [OP_ASIN] = LIBM("asin", 1),
        [OP_ACOS] = LIBM("acos", 1),
        [OP_ATAN2] = LIBM("atan2", 2),
        [OP_SINH] = LIBM("sinh", 1),
        [OP_COSH] = LIBM("cosh", 1),
        [OP_TANH] = LIBM("tanh", 1),
        [OP_RECIP] = PLAIN("recip", 1, 10, 1),
        [OP_FMA] = PLAIN("fma", 3, 1, 2),
        [OP_FMS] = PLAIN("fms", 3, 1, 2),
        [OP_FNMA] = PLAIN("fnma", 3, 1, 2),
        [OP_ROUNDED] = PLAIN("rounded", 1, 3, 0),
    };
    return &table[op];
}

double op_apply(Op op, const double *arg) {
    double a = arg[0];
    double b = arg[1];
    double c = arg[2];
    switch (op) {
    case OP_ADD: return a + b;
    case OP_SUB: return a - b;
    case OP_MUL: return a * b;
    case OP_DIV: return a / b;
    case OP_NEG: return -a;
    case OP_ABS: return fabs(a);
    case OP_SQRT: return sqrt(a);
    case OP_MIN: return a < b ? a : b;
    case OP_MAX: return a > b ? a : b;
    case OP_FLOOR: return floor(a);
    case OP_LESS: return a < b;
    case OP_LESS_EQUAL: return a <= b;
    case OP_EQUAL: return a == b;
    case OP_AND: return a != 0 && b != 0;
    case OP_OR: return a != 0 || b != 0;
    case OP_NOT: return a == 0;
    case OP_RARELY:
    case OP_SELECT: return a != 0 ? b : c;
    case OP_FINITE: return isfinite(a) ? a : 0;
    case OP_POW: return pow(a, b);
    case OP_EXP: return exp(a);
    case OP_LOG: return log(a);
    case OP_SIN: return sin(a);
    case OP_COS: return cos(a);
    case OP_TAN: return tan(a);
    case OP_ASIN: return asin(a);
    case OP_ACOS: return acos(a);
    case OP_ATAN2: return atan2(a, b);
    case OP_SINH: return sinh(a);
    case OP_COSH: return cosh(a);
    case OP_TANH: return tanh(a);
    case OP_RECIP: return 1 / a;
    case OP_FMA: return fma(a, b, c);
    case OP_FMS: return fma(a, b, -c);
    case OP_FNMA: return fma(-a, b, c);
    default: return a;
    }
}

int ref_compare(Ref a, Ref b) {
    if (a.id != b.id) return a.id - b.id;
    for (int d = 2; d >= 0; d--)
        if (a.at[d] != b.at[d]) return a.at[d] - b.at[d];
    return 0;
}

/* All that tells one node from another, with no padding. */
typedef struct {
    Ref arg[3];
    int op, index, component, unused;
    uint64_t value_bits;
} Key;

static Key key_of(const Node *node) {
    Key key = {.op = (int)node->op, .index = node->index, .component = node->component};
    memcpy(key.arg, node->arg, sizeof key.arg);
    memcpy(&key.value_bits, &node->value, sizeof key.value_bits);
    return key;
}

/* Slots hold id + 1, so that zero means free. */
static int *find_slot(const Graph *graph, const Node *node) {
    Key key = key_of(node);
    for (uint64_t hash = XXH3_64bits(&key, sizeof key);; hash++) {
        int *slot = &graph->slots[hash % (unsigned)graph->slot_count];
        if (!*slot) return slot;
        Key other = key_of(&graph->nodes.items[*slot - 1]);
        if (!memcmp(&key, &other, sizeof key)) return slot;
    }
}

static int intern(Graph *graph, Node node) {
    if (2 * graph->nodes.count >= graph->slot_count) {
        graph->slot_count = 4 * graph->nodes.count + 1024;
        graph->slots = NEW(graph->arena, int, graph->slot_count);
        for (int id = 0; id < graph->nodes.count; id++) *find_slot(graph, &graph->nodes.items[id]) = id + 1;
    }
    int *slot = find_slot(graph, &node);
    if (!*slot) {
        node.origin = graph->origin;
        *PUSH(graph->arena, graph->nodes) = node;
        *slot = graph->nodes.count;
    }
    return *slot - 1;
}

Ref graph_leaf(Graph *graph, Op op, int index, int component) {
    unsigned varies = op == OP_LOAD ? (1u << graph->dimension) - 1 : op == OP_INDEX ? 1u << index : 0;
    return (Ref){.id = intern(graph, (Node){.op = op,
                                            .index = index,
                                            .component = component,
                                            .varies = varies,
                                            .reads_fields = op == OP_LOAD,
                                            .of_position = op == OP_INDEX})};
}

Ref graph_table(Graph *graph, int field, int column, unsigned axes, bool of_position) {
    Node leaf = {
        .op = OP_TABLE, .index = field, .component = column, .varies = axes, .of_position = of_position};
    return graph_copy_leaf(graph, &leaf);
}

Ref graph_copy_leaf(Graph *graph, const Node *leaf) { return (Ref){.id = intern(graph, *leaf)}; }

Ref graph_const(Graph *graph, double value) {
    return (Ref){.id = intern(graph, (Node){.op = OP_CONST, .value = value})};
}

Ref graph_shift(const Graph *graph, Ref ref, const int by[3]) {
    for (int d = 0; d < 3; d++)
        if (graph_node(graph, ref)->varies >> d & 1) ref.at[d] += by[d];
    return ref;
}

Ref graph_op(Graph *graph, Op op, const Ref *arg) {
    Node node = {.op = op};
    Ref result = {0};
    bool rounded = op == OP_ROUNDED;
    bool swap = (op == OP_ADD || op == OP_MUL) && ref_compare(arg[0], arg[1]) > 0;
    for (int n = 0; n < op_info(op)->arity; n++) {
        Ref operand = arg[swap ? 1 - n : n];
        const Node *source = graph_node(graph, operand);
        /* Along each direction, the first operand that varies there fixes the node's place. */
        for (int d = 0; d < 3; d++) {
            if (!(source->varies >> d & 1)) continue;
            if (!(node.varies >> d & 1)) result.at[d] = operand.at[d];
            operand.at[d] -= result.at[d];
        }
        node.arg[n] = operand;
        node.varies |= source->varies;
        node.reads_fields |= source->reads_fields;
        node.depth = max_int(node.depth, source->depth + 1);
        rounded |= source->varies && !source->of_position;
    }
    node.of_position = node.varies && !rounded;
    result.id = intern(graph, node);
    return result;
}

static struct RefEntry *find_entry(const RefMap *map, Ref key) {
    for (uint64_t hash = XXH3_64bits(&key, sizeof key);; hash++) {
        struct RefEntry *entry = &map->entries[hash & (unsigned)(map->capacity - 1)];
        if (!entry->value || !ref_compare(entry->key, key)) return entry;
    }
}

int refmap_get(const RefMap *map, Ref key) { return map->count ? find_entry(map, key)->value : 0; }

void refmap_put(RefMap *map, Ref key, int value) {
    if (2 * map->count >= map->capacity) {
        RefMap old = *map;
        map->capacity = old.capacity ? 4 * old.capacity : 64;
        map->entries = NEW(map->arena, struct RefEntry, map->capacity);
        for (int n = 0; n < old.capacity; n++)
            if (old.entries[n].value) *find_entry(map, old.entries[n].key) = old.entries[n];
    }
    struct RefEntry *entry = find_entry(map, key);
    map->count += !entry->value;
    *entry = (struct RefEntry){key, value};
}
