#include "generator/schedule/tiling.h"

#include "generator/schedule/counts.h"

enum {
    LINE_BYTES = 64,
    LINES_WIDE_2D = 32,
    LINES_WIDE_3D = 24,
    MOST_ROWS = 48,
    MOST_PLANES = 64,
    UNLIMITED = 1 << 30
};

/* How many rows at once a processor prefetches into its first cache unasked. */
enum { ROWS_FOLLOWED = 8 };

static int pieces(int length, int piece) { return (length + piece - 1) / piece; }

/* The planes that must stay cached while the march moves on, rings and fields together. */
static int live_planes(const Graph *graph, const Kernel *kernel) {
    RefMap planes_read = {.arena = graph->arena};
    int planes = count_kernel(graph, kernel).stores;
    EACH (loop, kernel->plan->loops) {
        if (loop->depth[2]) planes += (loop->depth[2] + 1) * loop->members.count;
        EACH (value, loop->block.values)
            if (graph_node(graph, value->ref)->op == OP_LOAD && !value->is_guarded)
                refmap_put(&planes_read, (Ref){value->ref.id, {0, 0, value->ref.at[2]}}, 1);
    }
    return max_int(planes + planes_read.count, 1);
}

/* As many as fit in the cache; but a tile is not to be mostly halo, and half of one has to hold a seam. */
static int tile_rows(const Graph *graph, const Kernel *kernel, int cache_rows) {
    int reach = 1;
    EACH (argument, kernel->arguments) reach = max_int(reach, argument->halo.depth[1]);
    EACH (loop, kernel->plan->loops) reach = max_int(reach, loop->depth[1]);
    return max_int(min_int(cache_rows / live_planes(graph, kernel), MOST_ROWS), 2 * reach);
}

static void place_rings(Tiling *t, const Graph *graph, const Plan *plan, int line) {
    int margin = pieces(t->lead[0], line) * line;
    t->ring_row = t->tile[0] + 2 * margin + line;
    t->rings = NEW(graph->arena, Ring, plan->loops.count);
    t->ring_reals = margin + line;
    for (int n = 0; n + 1 < plan->loops.count; n++) {
        const Loop *loop = &plan->loops.items[n];
        Ring ring = {.start = t->ring_reals + margin,
                     .planes = loop->depth[2] + 1,
                     .rows = loop->depth[2] ? t->tile[1] + loop->extent[1] : loop->depth[1] + 1,
                     .seam = t->seam_rows,
                     .table = t->row_pointers,
                     .tables = 1};
        while (ring.tables < ring.planes) ring.tables *= 2;
        t->rings[n] = ring;
        t->ring_reals += ring.planes * ring.rows * loop->members.count * t->ring_row;
        if (graph->dimension < 3) continue;
        t->seam_rows += loop->depth[1] * loop->members.count;
        t->row_pointers += ring.tables * (t->tile[1] + loop->extent[1]);
    }
    t->ring_reals += margin + line;
}

static Stream *stream_of(const Streams *streams, Stream row, bool same_dj) {
    EACH (known, *streams)
        if (known->argument == row.argument && known->component == row.component &&
            (!same_dj || known->dj == row.dj))
            return known;
    return NULL;
}

static Streams rows_used(const Graph *graph, const Kernel *kernel) {
    Streams rows = {0};
    EACH (loop, kernel->plan->loops)
        EACH (value, loop->block.values) {
            const Node *node = graph_node(graph, value->ref);
            if (node->op != OP_LOAD || value->is_guarded) continue;
            *PUSH(graph->arena, rows) = (Stream){argument_index(kernel, node->index, false),
                                                 node->component,
                                                 value->ref.at[1],
                                                 value->ref.at[2],
                                                 0,
                                                 false};
        }
    EACH (result, kernel->results)
        if (result->kind == RESULT_STORE)
            *PUSH(graph->arena, rows) =
                (Stream){argument_index(kernel, result->target, true), result->component, 0, 0, 0, false};
    return rows;
}

static void find_streams(Tiling *t, Arena *arena, const Streams *rows) {
    EACH (row, *rows) {
        Stream *known = stream_of(&t->streams, *row, false);
        if (!known)
            *PUSH(arena, t->streams) = *row;
        else if (row->dk > known->dk || (row->dk == known->dk && row->dj > known->dj))
            *known = *row;
    }
}

/* Each is needed when the foremost load that reaches it comes by. */
static void find_edges(Tiling *t, Arena *arena, const Streams *rows) {
    EACH (row, *rows) {
        int streamed = stream_of(&t->streams, *row, false)->dj;
        for (int dj = min_int(row->dj, streamed); dj < max_int(row->dj, streamed); dj++) {
            Stream edge = {row->argument, row->component, dj, row->dk, 0, dj >= streamed};
            Stream *known = stream_of(&t->edges, edge, true);
            if (known)
                known->dk = max_int(known->dk, edge.dk);
            else
                *PUSH(arena, t->edges) = edge;
        }
    }
}

static void find_own_rows(Tiling *t, const Graph *graph, const Kernel *kernel, int loop) {
    RefMap known = {.arena = graph->arena};
    EACH (value, kernel->plan->loops.items[loop].block.values) {
        const Node *node = graph_node(graph, value->ref);
        Ref row = {value->ref.id, {0, value->ref.at[1], value->ref.at[2]}};
        if (node->op != OP_LOAD || value->is_guarded || refmap_get(&known, row)) continue;
        refmap_put(&known, row, 1);
        *PUSH(graph->arena, t->own_rows) = (Stream){
            argument_index(kernel, node->index, false), node->component, row.at[1], row.at[2], loop, false};
    }
    if (known.count <= ROWS_FOLLOWED) t->own_rows.count -= known.count;
}

static int loop_weight(const Graph *graph, const Loop *loop) {
    Counts counts = count_block(graph, &loop->block);
    return 1 + counts.flops + counts.loads + counts.ring_loads;
}

/* Prefetches are dealt out over the loops by their work, so that memory is kept busy all the time. */
static void deal(const Graph *graph, const Plan *plan, Streams *streams) {
    int total = 0;
    int before = 0;
    int next = 0;
    EACH (loop, plan->loops) total += loop_weight(graph, loop);
    for (int n = 0; n < plan->loops.count; n++) {
        before += loop_weight(graph, &plan->loops.items[n]);
        while (next < streams->count && (2 * next + 1) * total <= 2 * before * streams->count)
            streams->items[next++].loop = n;
    }
}

static void plan_prefetches(Tiling *t, const Graph *graph, const Kernel *kernel) {
    Streams rows = rows_used(graph, kernel);
    find_streams(t, graph->arena, &rows);
    for (int n = 0; n < kernel->plan->loops.count; n++) find_own_rows(t, graph, kernel, n);
    if (graph->dimension == 3) find_edges(t, graph->arena, &rows);
    while (t->edge_slots.count < pieces(t->edges.count, t->tile[1]))
        *PUSH(graph->arena, t->edge_slots) = (Stream){0};
    while (t->seam_slots.count < pieces(t->seam_rows, t->tile[1]))
        *PUSH(graph->arena, t->seam_slots) = (Stream){0};
    deal(graph, kernel->plan, &t->streams);
    deal(graph, kernel->plan, &t->edge_slots);
    deal(graph, kernel->plan, &t->seam_slots);
}

Tiling plan_tiling(const Graph *graph, const Kernel *kernel, const Target *target) {
    int bytes = target->precision == PRECISION_DOUBLE ? 8 : 4;
    int line = LINE_BYTES / bytes;
    Tiling t = {.tile = {LINES_WIDE_2D * line, UNLIMITED, MOST_PLANES}};
    EACH (loop, kernel->plan->loops)
        for (int d = 0; d < 3; d++) t.lead[d] = max_int(t.lead[d], loop->extent[d]);
    if (graph->dimension == 3) {
        t.tile[0] = LINES_WIDE_3D * line;
        t.tile[1] = tile_rows(graph, kernel, target->cache_bytes / (t.tile[0] * bytes));
    }
    place_rings(&t, graph, kernel->plan, line);
    if (graph->dimension > 1) plan_prefetches(&t, graph, kernel);
    return t;
}
