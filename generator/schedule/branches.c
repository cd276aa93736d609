#include "generator/schedule/branches.h"

typedef struct {
    const Graph *graph;
    Plan *plan;
    int loop;
    const Block *eager;
    int *places; /* of the eager values in the new block, plus 1 */
    Block block;
    RefMap known; /* what the new block has computed on every path */
} Brancher;

static bool opens_branch(const Brancher *b, const Value *value) {
    return value->kind == VALUE_COMPUTED && is_branch(graph_node(b->graph, value->ref));
}

static int append(Brancher *b, Value value, RefMap *known) {
    *PUSH(b->graph->arena, b->block.values) = value;
    refmap_put(known, value.ref, b->block.values.count);
    return b->block.values.count - 1;
}

/* Makes the value one that is read from a ring, if an earlier loop has made it in time. */
static bool finds_in_ring(const Brancher *b, Value *value) {
    const int *margin = b->plan->loops.items[b->loop].extent;
    for (int index = 0; index < b->loop; index++) {
        Loop *maker = &b->plan->loops.items[index];
        EACH (member, maker->members) {
            bool is_there = member->id == value->ref.id;
            int lag[3];
            for (int d = 0; d < 3; d++) {
                lag[d] = member->at[d] - value->ref.at[d];
                is_there &= lag[d] >= 0 && lag[d] + margin[d] <= maker->extent[d];
            }
            if (!is_there) continue;
            value->kind = VALUE_BUFFERED;
            value->loop = index;
            value->slot = (int)(member - maker->members.items);
            for (int d = 0; d < 3; d++) {
                value->lag[d] = lag[d];
                maker->depth[d] = max_int(maker->depth[d], lag[d]);
            }
            return true;
        }
    }
    return false;
}

static int add_guarded(Brancher *b, Ref ref, int guard, RefMap *inside) {
    const Node *node = graph_node(b->graph, ref);
    if (refmap_get(inside, ref)) return refmap_get(inside, ref) - 1;
    Value value = {.ref = ref, .is_guarded = true, .guard = guard};
    /* A load is repeated rather than kept in a register for a branch that is seldom taken. */
    bool is_load = node->op == OP_LOAD || finds_in_ring(b, &value);
    if (!is_load && refmap_get(&b->known, ref)) return refmap_get(&b->known, ref) - 1;
    if (!node->varies && node->op != OP_CONST) {
        value.kind = VALUE_UNIFORM;
        value.slot = plan_uniform(b->graph->arena, b->plan, ref);
    }
    for (int n = 0; n < value_arity(b->graph, &value); n++)
        value.arg[n] = add_guarded(b, graph_arg(b->graph, ref, n), guard, inside);
    return append(b, value, inside);
}

static bool is_ready(const Brancher *b, int index) {
    const Value *value = &b->eager->values.items[index];
    bool ready = !b->places[index];
    for (int n = 0; n < value_arity(b->graph, value); n++) ready &= b->places[value->arg[n]] > 0;
    return ready;
}

static Value renumbered(const Brancher *b, int index) {
    Value value = b->eager->values.items[index];
    for (int n = 0; n < value_arity(b->graph, &value); n++) value.arg[n] = b->places[value.arg[n]] - 1;
    return value;
}

/* All branches that are ready and have the condition of `first` share one test. */
static void add_group(Brancher *b, int first) {
    const Value *values = b->eager->values.items;
    int guard = b->places[values[first].arg[0]] - 1;
    RefMap inside = {.arena = b->graph->arena};
    struct Member {
        int index, choice;
    };
    LIST(struct Member) members = {0};
    for (int n = first; n < b->eager->values.count; n++) {
        if (!opens_branch(b, &values[n]) || values[n].arg[0] != values[first].arg[0] || !is_ready(b, n))
            continue;
        struct Member member = {n, add_guarded(b, graph_arg(b->graph, values[n].ref, 1), guard, &inside)};
        *PUSH(b->graph->arena, members) = member;
    }
    EACH (member, members) {
        Value value = renumbered(b, member->index);
        value.arg[1] = member->choice;
        value.is_guarded = true;
        value.ends_branch = true;
        value.guard = guard;
        b->places[member->index] = append(b, value, &b->known) + 1;
    }
}

Block add_branches(const Graph *graph, Plan *plan, int loop, const Block *block) {
    int count = block->values.count;
    Brancher b = {.graph = graph,
                  .plan = plan,
                  .loop = loop,
                  .eager = block,
                  .places = NEW(graph->arena, int, count),
                  .known.arena = graph->arena};
    for (int waiting = 0; waiting < count;) {
        for (int n = waiting; n < count; n++)
            if (!opens_branch(&b, &block->values.items[n]) && is_ready(&b, n))
                b.places[n] = append(&b, renumbered(&b, n), &b.known) + 1;
        while (waiting < count && b.places[waiting]) waiting++;
        if (waiting < count) add_group(&b, waiting);
    }
    EACH (result, block->results) *PUSH(graph->arena, b.block.results) = b.places[*result] - 1;
    return b.block;
}
