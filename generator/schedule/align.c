#include "generator/schedule/align.h"

enum { MOST_WORK = 4000 };

static void collect(const Graph *graph, Ref ref, RefMap *seen, Refs *work) {
    const Node *node = graph_node(graph, ref);
    if (!node->reads_fields || !op_info(node->op)->arity || refmap_get(seen, ref) || work->count > MOST_WORK)
        return;
    refmap_put(seen, ref, 1);
    *PUSH(seen->arena, *work) = ref;
    for (int n = 0; n < op_info(node->op)->arity; n++) collect(graph, graph_arg(graph, ref, n), seen, work);
}

static Ref moved(const Graph *graph, Ref ref, int d, int cells) {
    int by[3] = {0};
    by[d] = cells;
    return graph_shift(graph, ref, by);
}

/* The move along `d`, of a cell at most, with which a member shares most with those before it. */
static int best_move(const Graph *graph, Ref member, int d, RefMap *done) {
    RefMap seen = {.arena = done->arena};
    Refs work = {0};
    collect(graph, member, &seen, &work);
    int shared[3] = {0};
    for (int move = -1; move <= 1; move++)
        EACH (ref, work)
            if (refmap_get(done, moved(graph, *ref, d, move)))
                shared[move + 1] += op_info(graph_node(graph, *ref)->op)->cost;
    int best = shared[2] > shared[1] && shared[2] >= shared[0] ? 1 : shared[0] > shared[1] ? -1 : 0;
    EACH (ref, work) refmap_put(done, moved(graph, *ref, d, best), 1);
    return best;
}

static void align_loop(const Graph *graph, const Loop *loop, int d, Hint *hints) {
    Arena arena = {0};
    RefMap done = {.arena = &arena};
    int *moves = NEW(&arena, int, loop->members.count);
    int least = 0;
    int most = 0;
    for (int n = 0; n < loop->members.count; n++) {
        moves[n] = best_move(graph, loop->members.items[n], d, &done);
        least = min_int(least, moves[n]);
        most = max_int(most, moves[n]);
    }
    for (int n = 0; n < loop->members.count && most > least; n++) {
        Ref lead = moved(graph, loop->members.items[n], d, moves[n] - least);
        hints[lead.id] = (Hint){.exists = true, .lead = {lead.at[0], lead.at[1], lead.at[2]}};
        hints[lead.id].extent[d] = loop->extent[d] + most - least;
    }
    arena_free(&arena);
}

void align_members(const Graph *graph, const Plan *plan, Hint *hints) {
    EACH (loop, plan->loops)
        for (int d = 0; d < 3 && loop->level == 1; d++)
            if (loop->extent[d] > 1 && !loop->extent[(d + 1) % 3] && !loop->extent[(d + 2) % 3])
                align_loop(graph, loop, d, hints);
}
