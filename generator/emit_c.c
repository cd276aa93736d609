/* kernels.c: each loop of a plan becomes a function that does one row of a tile in explicit vectors.
 * There is no scalar remainder, so a cell's arithmetic is the same wherever a row begins or ends. */
#include "emit.h"

#include <string.h>

enum { LINE_BYTES = 64, MOST_ROWS = 48 };

/* Where a loop's members live in the scratch memory, in reals: [plane][row][member][x]. */
typedef struct {
    int start, planes, rows;
} Ring;

/* A row of one component that the march will soon need from main memory. */
typedef struct {
    int argument, component, dj, dk, loop;
} Stream;

typedef struct {
    const Emitter *emitter;
    const Kernel *kernel;
    int tile[2], margin, ring_row, scratch;
    Ring *rings;
    LIST(Stream) streams;
    /* Of the loop being printed. */
    const Loop *loop;
    Strings pointers;
    unsigned long long components; /* bit c: some row of component c is used */
    Text declarations;
} Layout;

static int real_bytes(const Target *target) { return target->precision == PRECISION_DOUBLE ? 8 : 4; }

/* The planes that must stay cached while the march moves on, rings and fields together. */
static int live_planes(const Emitter *e, const Kernel *kernel) {
    RefMap planes_read = {.arena = e->arena};
    int planes = count_kernel(&e->program->graph, kernel).stores;
    EACH (loop, kernel->plan->loops) {
        if (loop->depth[2]) planes += (loop->depth[2] + 1) * loop->members.count;
        EACH (value, loop->block.values)
            if (graph_node(&e->program->graph, value->ref)->op == OP_LOAD)
                refmap_put(&planes_read, (Ref){value->ref.id, {0, 0, value->ref.at[2]}}, 1);
    }
    return max_int(planes + planes_read.count, 1);
}

/* As many as the second cache holds. If that tile would be mostly halo, a tall one in the third does better.
 */
static int tile_rows(const Emitter *e, const Kernel *kernel, int row_bytes) {
    int rows = e->target->cache_bytes / 4 * 3 / (live_planes(e, kernel) * row_bytes), halo = 1;
    EACH (argument, kernel->arguments) halo = max_int(halo, argument->halo[1]);
    return rows < 3 * halo ? MOST_ROWS : min_int(rows, MOST_ROWS);
}

static void lay_out(Layout *layout) {
    const Emitter *e = layout->emitter;
    const Plan *plan = layout->kernel->plan;
    int bytes = real_bytes(e->target), line = LINE_BYTES / bytes, widest = 0,
        dimension = e->program->graph.dimension;
    EACH (loop, plan->loops) widest = max_int(widest, loop->extent[0]);
    layout->margin = (widest + line - 1) / line * line;
    layout->tile[0] = (dimension == 3 ? 20 : 32) * line;

    layout->ring_row = layout->tile[0] + 2 * layout->margin + line;
    layout->tile[1] = dimension == 3 ? tile_rows(e, layout->kernel, layout->tile[0] * bytes) : 1 << 30;

    layout->rings = NEW(e->arena, Ring, plan->loops.count);
    layout->scratch = layout->margin + line;
    for (int n = 0; n + 1 < plan->loops.count; n++) {
        const Loop *loop = &plan->loops.items[n];
        Ring ring = {layout->scratch + layout->margin, loop->depth[2] + 1,
                     loop->depth[2] ? layout->tile[1] + loop->extent[1] : loop->depth[1] + 1};
        layout->rings[n] = ring;
        layout->scratch += ring.planes * ring.rows * loop->members.count * layout->ring_row;
    }
    layout->scratch += layout->margin + line;
}

static void note_stream(Layout *layout, Stream row) {
    EACH (known, layout->streams) {
        if (known->argument != row.argument || known->component != row.component) continue;
        if (row.dk > known->dk || (row.dk == known->dk && row.dj > known->dj)) *known = row;
        return;
    }
    *PUSH(layout->emitter->arena, layout->streams) = row;
}

static int loop_weight(const Layout *layout, const Loop *loop) {
    Counts counts = count_block(&layout->emitter->program->graph, &loop->block);
    return 1 + counts.flops + counts.loads + counts.ring_loads;
}

/* Prefetches are dealt out over the loops by their work, so that memory is kept busy all the time. */
static void plan_prefetches(Layout *layout) {
    const Graph *graph = &layout->emitter->program->graph;
    const Kernel *kernel = layout->kernel;
    if (graph->dimension == 1) return;
    int total = 0, before = 0, next = 0;
    EACH (loop, kernel->plan->loops) {
        total += loop_weight(layout, loop);
        EACH (value, loop->block.values) {
            const Node *node = graph_node(graph, value->ref);
            if (node->op != OP_LOAD) continue;
            int argument = argument_index(kernel, node->index, false);
            note_stream(layout, (Stream){argument, node->component, value->ref.at[1], value->ref.at[2], 0});
        }
    }
    EACH (result, kernel->results)
        if (result->kind == RESULT_STORE)
            note_stream(layout,
                        (Stream){argument_index(kernel, result->target, true), result->component, 0, 0, 0});
    for (int n = 0; n < kernel->plan->loops.count; n++) {
        before += loop_weight(layout, &kernel->plan->loops.items[n]);
        while (next < layout->streams.count && (2 * next + 1) * total <= 2 * before * layout->streams.count)
            layout->streams.items[next++].loop = n;
    }
}

/* Names a row pointer, declaring it on first use. */
static const char *pointer(Layout *layout, const char *type, const char *start, const char *comment) {
    Arena *arena = layout->emitter->arena;
    int n = 0;
    while (n < layout->pointers.count && strcmp(layout->pointers.items[n], start) != 0) n++;
    if (n == layout->pointers.count) {
        *PUSH(arena, layout->pointers) = start;
        text_print(&layout->declarations, "    %s *const p%d = %s; // %s\n", type, n, start, comment);
    }
    return arena_format(arena, "p%d", n);
}

static const char *field_place(Layout *layout, int argument, int component, const char *j, const char *k,
                               int di) {
    const Emitter *e = layout->emitter;
    const char *start = arena_format(e->arena, "field_row(t, %d, %s, %s)", argument, j, k);
    const char *name = e->program->fields.items[layout->kernel->arguments.items[argument].field].name;
    const char *row = pointer(layout, "store", start, name);
    layout->components |= 1ull << component;
    return print_offset(e, arena_format(e->arena, component ? "AT(%s, b%d)" : "%s + i%d", row, component),
                        di);
}

static const char *ring_place(Layout *layout, int maker, int slot, const int lag[3], int di) {
    const Emitter *e = layout->emitter;
    const Loop *loop = &layout->kernel->plan->loops.items[maker];
    const Ring *ring = &layout->rings[maker];
    const char *j = print_offset(e, "j", loop->extent[1] - lag[1]),
               *k = print_offset(e, "k", loop->extent[2] - lag[2]);
    int size = loop->members.count * layout->ring_row;
    const char *start = loop->depth[2] ? arena_format(e->arena, "plane_ring(t, %d, %d, %d, %d, %s, %s)",
                                                      ring->start, size, ring->rows, ring->planes, j, k)
                                       : arena_format(e->arena, "row_ring(t, %d, %d, %d, %s)", ring->start,
                                                      size, ring->rows, j);
    const char *row = pointer(layout, "real", start, arena_format(e->arena, "ring of loop %d", maker));
    return print_offset(e, arena_format(e->arena, "%s + i0", row), slot * layout->ring_row + di);
}

static const char *fetch(const Dialect *dialect, const Value *value) {
    Layout *layout = dialect->context;
    const Emitter *e = layout->emitter;
    const Node *node = graph_node(&e->program->graph, value->ref);
    const int *at = value->ref.at, phase = layout->loop->phase;
    if (value->kind == VALUE_BUFFERED) {
        int di = layout->kernel->plan->loops.items[value->loop].phase - phase - value->lag[0];
        return arena_format(e->arena, "v_read(%s)",
                            ring_place(layout, value->loop, value->slot, value->lag, di));
    }
    const char *j = print_offset(e, "j", at[1]), *k = print_offset(e, "k", at[2]);
    if (node->op == OP_LOAD) {
        int argument = argument_index(layout->kernel, node->index, false);
        return arena_format(e->arena, "v_load(%s)",
                            field_place(layout, argument, node->component, j, k, at[0] - phase));
    }
    if (node->index)
        return arena_format(e->arena, "v_splat((real)(t->first[%d] + %s))", node->index,
                            node->index == 1 ? j : k);
    return arena_format(e->arena, "v_count_from(t->first[0] + %s)", print_offset(e, "i0", at[0] - phase));
}

typedef struct {
    Text before, body, after;
} RowCode;

static void print_results(Layout *layout, RowCode *code) {
    const Kernel *kernel = layout->kernel;
    Text whole = {.arena = layout->emitter->arena}, partial = whole;
    int reduction = 0;
    EACH (result, kernel->results) {
        int value = layout->loop->block.results.items[result - kernel->results.items];
        if (result->kind == RESULT_STORE) {
            const char *place = field_place(layout, argument_index(kernel, result->target, true),
                                            result->component, "j", "k", 0);
            text_print(&whole, "            v_store(%s, v%d);\n", place, value);
            text_print(&partial, "            v_store_first(%s, v%d, end - i0);\n", place, value);
            continue;
        }
        const char *kind = result->kind == RESULT_SUM ? "sum" : "max";
        text_print(&code->before, "    vec r%d = v_%s_start();\n", reduction, kind);
        text_print(&whole, "            r%d = v_%s_take(r%d, v%d);\n", reduction, kind, reduction, value);
        text_print(&partial,
                   "            r%d = v_%s_take(r%d, v_select(v_first(end - i0), v%d, v_%s_start()));\n",
                   reduction, kind, reduction, value, kind);
        text_print(&code->after, "    v_%s_finish(&t->reduced[%d], r%d);\n", kind, reduction, reduction);
        reduction++;
    }
    text_print(&code->body, "        if (i0 + LANES <= end) {\n%s        } else {\n%s        }\n",
               text_string(&whole), text_string(&partial));
}

static void print_prefetches(Layout *layout, int index, Text *body) {
    const Emitter *e = layout->emitter;
    EACH (stream, layout->streams) {
        if (stream->loop != index) continue;
        const char *j = print_offset(e, "t->next_j", stream->dj),
                   *k = print_offset(e, "t->next_k", stream->dk);
        text_print(body, "        v_prefetch(%s);\n",
                   field_place(layout, stream->argument, stream->component, j, k, 0));
    }
}

static void emit_row(Text *out, Layout *layout, int index) {
    const Emitter *e = layout->emitter;
    const Loop *loop = layout->loop = &layout->kernel->plan->loops.items[index];
    Text empty = {.arena = e->arena}, advance = empty;
    RowCode code = {empty, empty, empty};
    layout->pointers = (Strings){0};
    layout->declarations = empty;
    layout->components = 0;
    Dialect dialect = {e, layout->kernel, "vec", "t->u", fetch, layout};
    print_prefetches(layout, index, &code.body);
    EACH (value, loop->block.values) {
        bool along_row = graph_node(&e->program->graph, value->ref)->varies & 1;
        print_value(along_row ? &code.body : &code.before, &dialect, &loop->block, value, along_row ? 8 : 4);
    }
    if (!loop->level) print_results(layout, &code);
    for (int slot = 0; loop->level && slot < loop->members.count; slot++)
        text_print(&code.body, "        v_write(%s, v%d);\n", ring_place(layout, index, slot, (int[3]){0}, 0),
                   loop->block.results.items[slot]);
    for (int c = 1; c < MAX_COMPONENTS; c++) {
        if (!(layout->components >> c & 1)) continue;
        text_print(&layout->declarations, "    int64_t b%d = (i0 + %d * t->pitch) * STORE_BYTES;\n", c, c);
        text_print(&advance, "        ADVANCE(b%d, LANES * STORE_BYTES);\n", c);
    }
    Counts counts = count_block(&e->program->graph, &loop->block);
    FILL(out, e->root, "c_row.in", {"name", layout->kernel->name}, {"loop", print_int(e, index)},
         {"flops", print_int(e, counts.flops)}, {"loads", print_int(e, counts.loads + counts.ring_loads)},
         {"lead_in", print_int(e, loop->extent[0] - loop->phase)}, {"phase", print_int(e, loop->phase)},
         {"pointers", text_string(&layout->declarations)}, {"before", text_string(&code.before)},
         {"body", code.body.data}, {"advance", text_string(&advance)}, {"after", text_string(&code.after)});
}

static void emit_kernel(Text *out, const Emitter *e, const Kernel *kernel) {
    Layout layout = {.emitter = e, .kernel = kernel};
    lay_out(&layout);
    plan_prefetches(&layout);
    Text rows = {.arena = e->arena}, calls = rows;
    int lead_y = 0, lead_z = 0;
    for (int n = 0; n < kernel->plan->loops.count; n++) {
        const int *extent = kernel->plan->loops.items[n].extent;
        emit_row(&rows, &layout, n);
        text_print(&calls, "                if (j >= %d && k >= %d) %s_row%d(&t, j, k);\n", -extent[1],
                   -extent[2], kernel->name, n);
        lead_y = max_int(lead_y, extent[1]), lead_z = max_int(lead_z, extent[2]);
    }
    FILL(out, e->root, "c_kernel.in", {"name", kernel->name}, {"counts", print_counts(e, kernel)},
         {"rows", rows.data}, {"uniform_count", print_uniform_count(e, kernel)},
         {"uniforms", print_uniforms(e, kernel, "u", "real")}, {"scratch", print_int(e, layout.scratch)},
         {"tile_x", print_int(e, layout.tile[0])}, {"tile_y", print_int(e, layout.tile[1])},
         {"lead_y", print_int(e, -lead_y)}, {"lead_z", print_int(e, -lead_z)}, {"calls", calls.data});
}

const char *emit_c(const Emitter *e) {
    Text kernels = {.arena = e->arena}, out = kernels;
    EACH (kernel, e->program->kernels) {
        if (kernel->kind == KERNEL_GRID) emit_kernel(&kernels, e, kernel);
        if (kernel->kind == KERNEL_GHOST) emit_ghost(&kernels, e, kernel, "c_ghost.in");
    }
    FILL(&out, e->root, "kernels.c.in", {"banner", e->banner}, {"bits", print_precision(e)},
         {"kernels", text_string(&kernels)});
    return out.data;
}
