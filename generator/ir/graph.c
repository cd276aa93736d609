#include "generator/ir/graph.h"

#include <string.h>
#include <xxhash.h>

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

/* Constants come first, and then uniforms. So the text of a kernel does not depend on whether some earlier
 * formula happened to use the same number, and its compiled object can be shared. */
static int operand_order(const Graph *graph, Ref a, Ref b) {
    const Node *first = graph_node(graph, a);
    const Node *second = graph_node(graph, b);
    int by_kind =
        ((first->op != OP_CONST) + (first->varies != 0)) - ((second->op != OP_CONST) + (second->varies != 0));
    return by_kind ? by_kind : ref_compare(a, b);
}

Ref graph_op(Graph *graph, Op op, const Ref *arg) {
    Node node = {.op = op};
    Ref result = {0};
    bool rounded = op == OP_ROUNDED;
    bool swap = (op == OP_ADD || op == OP_MUL) && operand_order(graph, arg[0], arg[1]) > 0;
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
    /* Neighbouring nodes at one offset stay near each other in memory. */
    unsigned place = (unsigned)key.at[0] * 0x9e3779b1u + (unsigned)key.at[1] * 0x85ebca6bu +
                     (unsigned)key.at[2] * 0xc2b2ae35u;
    unsigned run = (place + (unsigned)key.id / 4) * 0x27d4eb2fu;
    for (unsigned hash = (run ^ run >> 15) * 4 + (unsigned)key.id % 4;; hash++) {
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
