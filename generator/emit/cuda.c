/* kernels.cu: a thread block owns a column of the grid and marches along the last direction. Rings that
 * only their own thread reads are registers, and the others are shared memory between barriers. */
#include "generator/emit/data.h"
#include "generator/emit/ghost.h"
#include "generator/emit/value.h"

/* As on sm_80. Kernels are allowed 128 registers, which is room for 512 threads. */
enum { MULTIPROCESSOR_BYTES = 164 << 10, RESERVED_BYTES = 1 << 10, ENOUGH_THREADS = 512, LONG_FORMULA = 300 };

typedef struct {
    const Emitter *emitter;
    const Kernel *kernel;
    int march;   /* the direction; in 1D, one that has a single cell */
    int tile[2]; /* threads of a block */
    int *starts; /* of each loop's ring in shared memory, in reals */
    int shared;
    bool crowded; /* a long formula needs all the registers */
    bool parks;   /* shared memory is short too */
} Layout;

static int span(const Layout *layout, const Loop *loop, int d) {
    return d == layout->march ? 1 : layout->tile[d] + loop->extent[d];
}

static int points(const Layout *layout, const Loop *loop) {
    return span(layout, loop, 0) * span(layout, loop, 1);
}
static int threads(const Layout *layout) { return layout->tile[0] * layout->tile[1]; }
static bool in_registers(const Layout *layout, const Loop *loop) {
    return points(layout, loop) == threads(layout) && (!layout->crowded || !loop->level);
}

/* Where registers and shared memory are short, a thread's own ring that only the results read is computed
 * last. Its newest plane then passes in registers, and only the one before waits in shared memory. */
static bool is_parked(const Layout *layout, const Loop *loop) {
    return layout->parks && loop->level == 1 && loop->depth[layout->march] == 1 &&
           points(layout, loop) == threads(layout);
}

static int shared_planes(const Layout *layout, const Loop *loop) {
    return in_registers(layout, loop) ? 0 : loop->depth[layout->march] + !is_parked(layout, loop);
}

static int shared_bytes(const Layout *layout) {
    return layout->shared * (layout->emitter->program->target.precision == PRECISION_DOUBLE ? 8 : 4);
}

/* Returns how many threads the shared memory of a multiprocessor then has room for. */
static int take_shape(Layout *layout, const int shape[2]) {
    const Plan *plan = layout->kernel->plan;
    layout->tile[0] = shape[0];
    layout->tile[1] = shape[1];
    layout->shared = 0;
    EACH (loop, plan->loops) {
        layout->starts[loop - plan->loops.items] = layout->shared;
        layout->shared += shared_planes(layout, loop) * loop->members.count * points(layout, loop);
    }
    return MULTIPROCESSOR_BYTES / (shared_bytes(layout) + RESERVED_BYTES) * threads(layout);
}

/* Takes the largest block among those that keep the most threads at work. */
static void lay_out(Layout *layout) {
    static const int shapes[2][4][2] = {{{256, 1}, {128, 1}, {64, 1}, {32, 1}},
                                        {{32, 8}, {32, 4}, {16, 4}, {8, 4}}};
    const Graph *graph = &layout->emitter->program->graph;
    const Plan *plan = layout->kernel->plan;
    layout->march = graph->dimension == 3 ? 2 : 1;
    layout->starts = NEW(layout->emitter->arena, int, plan->loops.count);
    EACH (loop, plan->loops) {
        layout->crowded |= count_block(graph, &loop->block).flops > LONG_FORMULA;
        EACH (value, loop->block.values) layout->crowded |= value->is_guarded;
    }
    int best = 0;
    int most = 0;
    layout->parks = layout->crowded && take_shape(layout, shapes[graph->dimension == 3][0]) < ENOUGH_THREADS;
    for (int shape = 0; shape < 4; shape++) {
        int resident = min_int(take_shape(layout, shapes[graph->dimension == 3][shape]), ENOUGH_THREADS);
        if (resident > most) {
            most = resident;
            best = shape;
        }
    }
    take_shape(layout, shapes[graph->dimension == 3][best]);
}

static const char *ring_place(const Layout *layout, int maker, int slot, const int lag[3]) {
    const Emitter *e = layout->emitter;
    const Loop *loop = &layout->kernel->plan->loops.items[maker];
    int march = layout->march;
    int planes = loop->depth[march] + 1;
    int size = points(layout, loop);
    if (in_registers(layout, loop) || (is_parked(layout, loop) && !lag[march]))
        return arena_format(e->arena, "ring%d[%d][%d]", maker, lag[march], slot);
    if (is_parked(layout, loop))
        return arena_format(e->arena, "shared[%d + threadIdx.x]", layout->starts[maker] + slot * size);
    Text place = {.arena = e->arena};
    text_print(&place, "shared[%d + %s", layout->starts[maker] + slot * size,
               print_offset(e, "i", loop->extent[0] - lag[0]));
    if (march == 2)
        text_print(&place, " + (%s) * %d", print_offset(e, "j", loop->extent[1] - lag[1]),
                   span(layout, loop, 0));
    if (planes > 1)
        text_print(&place, " + (%s) %% %d * %d", print_offset(e, "m", loop->extent[march] - lag[march]),
                   planes, size * loop->members.count);
    text_print(&place, "]");
    return place.data;
}

static const char *coordinate(const Layout *layout, int d, int offset) {
    const char *name = d == layout->march ? "m" : d == 0 ? "i" : d == 1 ? "j" : "0";
    return print_offset(layout->emitter, name, offset);
}

static const char *field_place(const Layout *layout, int field, bool written, int component,
                               const int at[3]) {
    return arena_format(
        layout->emitter->arena, "CELL(%d, %d, %s, %s, %s)", argument_index(layout->kernel, field, written),
        component, coordinate(layout, 0, at[0]), coordinate(layout, 1, at[1]), coordinate(layout, 2, at[2]));
}

static const char *fetch(const Dialect *dialect, const Value *value) {
    const Layout *layout = dialect->context;
    Arena *arena = layout->emitter->arena;
    const Node *node = graph_node(&layout->emitter->program->graph, value->ref);
    if (value->kind == VALUE_BUFFERED) return ring_place(layout, value->loop, value->slot, value->lag);
    if (node->op == OP_LOAD)
        return arena_format(arena, "s_load(%s)",
                            field_place(layout, node->index, false, node->component, value->ref.at));
    if (node->op == OP_TABLE) {
        int d = axis_of(node->varies);
        return arena_format(arena, "(%s)TABLE(%d, %d, %s)", is_wide(dialect, value) ? "double" : "real", d,
                            node->component, coordinate(layout, d, value->ref.at[d]));
    }
    return arena_format(arena, "(double)(l.first[%d] + corner[%d] + %s)", node->index, node->index,
                        coordinate(layout, node->index, value->ref.at[node->index]));
}

static void print_results(Text *body, const Layout *layout, const Loop *loop) {
    int reduction = 0;
    EACH (result, layout->kernel->results) {
        int value = loop->block.results.items[result - layout->kernel->results.items];
        if (result->kind == RESULT_STORE) {
            text_print(body, "            s_store(%s, v%d);\n",
                       field_place(layout, result->target, true, result->component, (int[3]){0}), value);
            continue;
        }
        text_print(body, "            r%d = fs_combine(%s, r%d, v%d);\n", reduction,
                   result->kind == RESULT_SUM ? "FS_SUM" : "FS_MAX", reduction, value);
        reduction++;
    }
}

static void emit_loop(Text *out, Layout *layout, int index) {
    const Emitter *e = layout->emitter;
    const Loop *loop = &layout->kernel->plan->loops.items[index];
    Text body = {.arena = e->arena};
    Dialect dialect = {.emitter = e,
                       .kernel = layout->kernel,
                       .type = "real",
                       .uniforms = "u.",
                       .fetch = fetch,
                       .context = layout};
    text_print(&body, "%s", print_block(&dialect, &loop->block, 12));
    if (!loop->level) print_results(&body, layout, loop);
    for (int slot = 0; loop->level && slot < loop->members.count; slot++)
        text_print(&body, "            %s = v%d;\n", ring_place(layout, index, slot, (int[3]){0}),
                   loop->block.results.items[slot]);
    FILL(out, e->root, "cuda/loop.in", {"loop", print_int(e, index)},
         {"points", print_int(e, points(layout, loop))},
         {"where", !loop->level                                            ? "the results"
                   : in_registers(layout, loop) || is_parked(layout, loop) ? "into registers"
                                                                           : "into shared memory"},
         {"width", print_int(e, span(layout, loop, 0))}, {"lead_x", print_int(e, loop->extent[0])},
         {"lead_y", print_int(e, layout->march == 2 ? loop->extent[1] : 0)},
         {"lead_m", print_int(e, -loop->extent[layout->march])}, {"body", body.data});
}

static void emit_parked(Text *out, Layout *layout) {
    const Plan *plan = layout->kernel->plan;
    for (int n = 0; n < plan->loops.count; n++) {
        if (!is_parked(layout, &plan->loops.items[n])) continue;
        text_print(out, "        real ring%d[1][%d] = {};\n", n, plan->loops.items[n].members.count);
        emit_loop(out, layout, n);
    }
}

static void park(Text *out, const Layout *layout) {
    const Plan *plan = layout->kernel->plan;
    int lag[3] = {0};
    lag[layout->march] = 1;
    for (int n = 0; n < plan->loops.count; n++)
        for (int slot = 0;
             is_parked(layout, &plan->loops.items[n]) && slot < plan->loops.items[n].members.count; slot++)
            text_print(out, "        %s = ring%d[0][%d];\n", ring_place(layout, n, slot, lag), n, slot);
}

static void emit_march(Text *out, Text *registers, Layout *layout) {
    const Plan *plan = layout->kernel->plan;
    bool unpublished = false;
    int level = 0;
    for (int n = 0; n < plan->loops.count; n++) {
        const Loop *loop = &plan->loops.items[n];
        if (is_parked(layout, loop)) continue;
        if (unpublished && loop->level != level) {
            text_print(out, "        __syncthreads();\n");
            unpublished = false;
        }
        if (loop->level && in_registers(layout, loop)) {
            text_print(registers, "    real ring%d[%d][%d] = {};\n", n, loop->depth[layout->march] + 1,
                       loop->members.count);
            text_print(out, "        age(ring%d);\n", n);
        }
        if (!loop->level) emit_parked(out, layout);
        emit_loop(out, layout, n);
        unpublished |= !in_registers(layout, loop);
        level = loop->level;
    }
    park(out, layout);
    if (layout->shared)
        text_print(out, "        __syncthreads(); // the next plane overwrites what this one read\n");
}

static void emit_kernel(Text *out, const Emitter *e, const Kernel *kernel) {
    Layout layout = {.emitter = e, .kernel = kernel};
    lay_out(&layout);
    Text registers = {.arena = e->arena};
    Text march = registers;
    Text finish = registers;
    emit_march(&march, &registers, &layout);
    int reductions = 0;
    int lead = 0;
    unsigned long long sums = 0;
    EACH (loop, kernel->plan->loops) lead = max_int(lead, loop->extent[layout.march]);
    EACH (result, kernel->results) {
        if (!result_is_reduction(result)) continue;
        const char *kind = result->kind == RESULT_SUM ? "FS_SUM" : "FS_MAX";
        text_print(&registers, "    double r%d = fs_neutral(%s);\n", reductions, kind);
        text_print(&finish, "    reduce_block<THREADS>(%s, r%d, l.reduced, %d);\n", kind, reductions,
                   reductions);
        sums |= (unsigned long long)(result->kind == RESULT_SUM) << reductions++;
    }
    int bytes = max_int(shared_bytes(&layout), reductions ? 8 * threads(&layout) : 0);
    FILL(out, e->root, "cuda/kernel.in", {"name", kernel->name}, {"counts", print_counts(e, kernel)},
         {"uniform_count", print_uniform_count(e, kernel)}, {"wide_count", print_wide_count(e, kernel)},
         {"uniforms", print_uniforms(e, kernel, "real")}, {"tile_x", print_int(e, layout.tile[0])},
         {"tile_y", print_int(e, layout.tile[1])}, {"threads", print_int(e, threads(&layout))},
         {"march", print_int(e, layout.march)}, {"lead", print_int(e, -lead)},
         {"shared_bytes", print_int(e, bytes)}, {"registers", text_string(&registers)}, {"loops", march.data},
         {"finish", text_string(&finish)}, {"reductions", print_int(e, reductions)},
         {"sums", arena_format(e->arena, "%#llx", sums)});
}

const char *emit_cuda(const Emitter *e) {
    Text kernels = {.arena = e->arena};
    Text out = kernels;
    EACH (kernel, e->program->kernels) {
        if (kernel->kind == KERNEL_GRID) emit_kernel(&kernels, e, kernel);
        if (kernel->kind == KERNEL_GHOST) emit_ghost(&kernels, e, kernel, "cuda/ghost.in");
    }
    FILL(&out, e->root, "cuda/kernels.cu.in", {"banner", e->banner}, {"bits", print_precision(e)},
         {"scalar_names", print_scalar_names(e)}, {"data", print_data(e, true)},
         {"kernels", text_string(&kernels)});
    return out.data;
}
