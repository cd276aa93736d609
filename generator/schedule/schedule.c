#include "generator/schedule/schedule.h"

#include "generator/schedule/align.h"
#include "generator/schedule/branches.h"
#include "generator/schedule/columns.h"
#include "generator/schedule/counts.h"
#include "generator/schedule/order.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_PLAN = 200000, COST_CEILING = 1000, MOST_GPU_RING_VALUES = 40, MANY_LOOPS = 5 };

/* A loop needs a node at an offset. */
typedef struct {
    int loop;
    Ref ref;
} Use;

typedef struct {
    LIST(Use) uses;
    int cost; /* of computing it again, down to loads and to what is buffered anyway */
    bool buffered, is_result;
    int loop, slot;
} Placement;

typedef struct {
    const Graph *graph;
    int overhead; /* of a ring, in operations */
    Plan *plan;
    Placement *placements; /* by node; none for scalar code */
    const Hint *hints;     /* by node */
    bool narrow_rings;     /* they cannot hold formulas of position */
    bool joins;            /* a loop may make what it alone needs first */
    bool branches;         /* the kernel can skip work */
    bool is_sparse;        /* nearly all of it is in branches, which read each other from rings */
    int size;
} Scheduler;

static void add_use(Scheduler *s, int loop, Ref ref) {
    Placement *place = &s->placements[ref.id];
    if (!graph_node(s->graph, ref)->varies) return;
    EACH (use, place->uses)
        if (use->loop == loop && !ref_compare(use->ref, ref)) return;
    *PUSH(s->graph->arena, place->uses) = (Use){loop, ref};
    s->size++;
}

/* Whether operand `n` is left for `add_branches`. */
static bool is_deferred(const Scheduler *s, const Node *node, int n) {
    return n == 1 && s->branches && is_branch(node);
}

static void use_operands(Scheduler *s, int loop, Ref ref) {
    for (int n = 0; n < op_info(graph_node(s->graph, ref)->op)->arity; n++)
        if (s->is_sparse || !is_deferred(s, graph_node(s->graph, ref), n))
            add_use(s, loop, graph_arg(s->graph, ref, n));
}

/* Whether a ring beats recomputing. Rings of planes miss the first cache. */
static bool pays_to_buffer(const Scheduler *s, int id) {
    const Node *node = &s->graph->nodes.items[id];
    const Placement *place = &s->placements[id];
    const OpInfo *info = op_info(node->op);
    if (s->is_sparse) return is_branch(node) && place->uses.count && !place->is_result;
    if (place->uses.count < 2 || !info->arity || info->is_condition || node->op == OP_NEG ||
        !(node->varies & 1))
        return false;
    if (node->of_position && s->narrow_rings) return false;
    /* Computed again elsewhere, a choice would take all the work of its branch along. */
    if (s->branches && is_branch(node) && s->overhead < COST_CEILING) return true;
    int overhead = s->overhead;
    EACH (use, place->uses)
        if (use->ref.at[2] != place->uses.items[0].ref.at[2]) overhead = max_int(overhead, 8);
    return (place->uses.count - 1) * place->cost > overhead + place->uses.count;
}

/* Members that need the same margin at the same level share a loop, and with it their common work. */
static int loop_for(Scheduler *s, const int extent[3], int level) {
    EACH (loop, s->plan->loops)
        if (loop->level == level && !memcmp(loop->extent, extent, sizeof loop->extent))
            return (int)(loop - s->plan->loops.items);
    *PUSH(s->graph->arena, s->plan->loops) =
        (Loop){.extent = {extent[0], extent[1], extent[2]}, .level = level};
    return s->plan->loops.count - 1;
}

/* The earliest of a node's users can make it too, if that needs it just at the lead, and starts early enough.
 */
static int host_for(const Scheduler *s, const Placement *place, Ref lead, const int extent[3], int level) {
    int host = NONE;
    EACH (use, place->uses) {
        const Loop *user = &s->plan->loops.items[use->loop];
        if (user->level + 1 < level) continue;
        if (!user->level || (host != NONE && host != use->loop) || ref_compare(use->ref, lead) ||
            memcmp(user->extent, extent, sizeof user->extent) != 0)
            return NONE;
        host = use->loop;
    }
    return host;
}

static void buffer_node(Scheduler *s, Placement *place) {
    Ref lead = place->uses.items[0].ref;
    const Hint *hint = &s->hints[lead.id];
    int extent[3] = {hint->extent[0], hint->extent[1], hint->extent[2]};
    int level = 0;
    for (int d = 0; d < 3 && hint->exists; d++) lead.at[d] = hint->lead[d];
    EACH (use, place->uses)
        for (int d = 0; d < 3; d++) lead.at[d] = max_int(lead.at[d], use->ref.at[d]);
    EACH (use, place->uses) {
        const Loop *user = &s->plan->loops.items[use->loop];
        level = max_int(level, user->level + 1);
        for (int d = 0; d < 3; d++)
            extent[d] = max_int(extent[d], lead.at[d] - use->ref.at[d] + user->extent[d]);
    }
    place->loop = s->joins ? host_for(s, place, lead, extent, level) : NONE;
    if (place->loop == NONE) place->loop = loop_for(s, extent, level);
    Loop *loop = &s->plan->loops.items[place->loop];
    place->slot = loop->members.count;
    *PUSH(s->graph->arena, loop->members) = lead;
    use_operands(s, place->loop, lead);
}

/* From the results down, so that a node's users are all placed before it is. */
static void place_nodes(Scheduler *s, const Kernel *kernel) {
    s->plan->loops.count = s->size = 0;
    for (int id = 0; id < s->graph->nodes.count; id++) s->placements[id].uses.count = 0;
    loop_for(s, (int[3]){0}, 0);
    EACH (result, kernel->results) {
        *PUSH(s->graph->arena, s->plan->loops.items[0].members) = result->value;
        add_use(s, 0, result->value);
        s->placements[result->value.id].is_result = true;
    }
    for (int id = s->graph->nodes.count - 1; id >= 0 && s->size <= LARGEST_PLAN; id--) {
        Placement *place = &s->placements[id];
        place->buffered = kernel->kind == KERNEL_GRID && pays_to_buffer(s, id);
        if (place->buffered)
            buffer_node(s, place);
        else
            EACH (use, place->uses) use_operands(s, use->loop, use->ref);
    }
}

/* From the leaves up. A cheap step on top of a buffered value is then seen to be cheap. */
static void estimate_costs(Scheduler *s) {
    for (int id = 0; id < s->graph->nodes.count; id++) {
        const Node *node = &s->graph->nodes.items[id];
        Placement *place = &s->placements[id];
        int cost = op_info(node->op)->cost;
        for (int n = 0; n < op_info(node->op)->arity; n++) {
            const Placement *operand = &s->placements[node->arg[n].id];
            if (is_deferred(s, node, n) || (n && !ref_compare(node->arg[n], node->arg[n - 1]))) continue;
            cost += operand->buffered ? 1 : operand->cost;
        }
        place->cost = node->varies & 1 ? min_int(cost, COST_CEILING) : 0;
        place->buffered = place->buffered && pays_to_buffer(s, id);
    }
}

static void order_loops(Scheduler *s) {
    __typeof__(s->plan->loops) ordered = {0};
    for (int level = s->plan->loops.count; level >= 0; level--)
        EACH (loop, s->plan->loops) {
            if (loop->level != level) continue;
            if (level)
                EACH (member, loop->members) s->placements[member->id].loop = ordered.count;
            *PUSH(s->graph->arena, ordered) = *loop;
        }
    s->plan->loops = ordered;
}

/* Depth first, which finishes one value before starting the next and so keeps few of them alive. */
static int linearize(Scheduler *s, int loop, Block *block, RefMap *known, Ref ref) {
    if (refmap_get(known, ref)) return refmap_get(known, ref) - 1;
    const Node *node = graph_node(s->graph, ref);
    const Placement *place = s->placements ? &s->placements[ref.id] : NULL;
    Value value = {.ref = ref};
    if (place && !node->varies && node->op != OP_CONST) {
        value.kind = VALUE_UNIFORM;
        value.slot = plan_uniform(s->graph->arena, s->plan, ref);
    } else if (place && place->buffered && place->loop != loop) {
        Loop *maker = &s->plan->loops.items[place->loop];
        value = (Value){.kind = VALUE_BUFFERED, .ref = ref, .loop = place->loop, .slot = place->slot};
        for (int d = 0; d < 3; d++) {
            value.lag[d] = maker->members.items[place->slot].at[d] - ref.at[d];
            maker->depth[d] = max_int(maker->depth[d], value.lag[d]);
        }
    } else {
        for (int n = 0; n < op_info(node->op)->arity; n++)
            value.arg[n] =
                linearize(s, loop, block, known, graph_arg(s->graph, ref, is_deferred(s, node, n) ? 2 : n));
    }
    *PUSH(s->graph->arena, block->values) = value;
    refmap_put(known, ref, block->values.count);
    return block->values.count - 1;
}

static Block linearize_all(Scheduler *s, int loop, Refs roots) {
    Block block = {0};
    RefMap known = {.arena = s->graph->arena};
    EACH (root, roots) {
        int result = linearize(s, loop, &block, &known, *root);
        *PUSH(s->graph->arena, block.results) = result;
    }
    return block;
}

static void choose_phase(Plan *plan, int maker) {
    int best = 0;
    for (int phase = 0; phase <= plan->loops.items[maker].extent[0]; phase++) {
        int aligned = 0;
        EACH (user, plan->loops)
            EACH (value, user->block.values)
                aligned += value->kind == VALUE_BUFFERED && value->loop == maker &&
                           user->phase + value->lag[0] == phase;
        if (aligned > best) {
            best = aligned;
            plan->loops.items[maker].phase = phase;
        }
    }
}

static bool plan_with(const Graph *graph, Kernel *kernel, const Target *target, int overhead,
                      const Hint *hints, bool joins) {
    Plan *plan = kernel->plan = NEW(graph->arena, Plan, 1);
    /* Branches that read each other need more rings than a GPU has room for. */
    bool is_sparse = kernel->mask && target->backend == BACKEND_C;
    bool is_dense = kernel->never_skips || (kernel->mask && !is_sparse);
    Scheduler s = {.graph = graph,
                   .is_sparse = is_sparse,
                   .overhead = overhead,
                   .plan = plan,
                   .hints = hints,
                   .joins = joins,
                   .placements = NEW(graph->arena, Placement, graph->nodes.count),
                   .branches = kernel->kind == KERNEL_GRID && !is_dense,
                   .narrow_rings = target->precision != PRECISION_DOUBLE};
    for (int round = 0; round < 2; round++) {
        estimate_costs(&s);
        place_nodes(&s, kernel);
        if (s.size > LARGEST_PLAN) return false;
    }
    order_loops(&s);
    for (int n = 0; n < plan->loops.count; n++) {
        Block block = linearize_all(&s, n, plan->loops.items[n].members);
        block = order_for_registers(graph, &block);
        plan->loops.items[n].block = s.branches ? add_branches(graph, plan, n, &block) : block;
    }
    for (int n = plan->loops.count - 2; n >= 0; n--) choose_phase(plan, n);
    plan->setup = schedule_scalars(graph, plan->uniforms);
    return true;
}

static int work_of(const Graph *graph, const Kernel *kernel) {
    Counts counts = count_kernel(graph, kernel);
    return counts.flops + counts.loads + counts.ring_loads + 2 * counts.ring_stores;
}

/* A plan of many loops is tried again with fewer, whose deeper rings have to be worth it. */
static bool make_plan(const Graph *graph, Kernel *kernel, const Target *target, int overhead) {
    Hint *hints = NEW(graph->arena, Hint, graph->nodes.count);
    if (!plan_with(graph, kernel, target, overhead, hints, false)) return false;
    if (kernel->plan->loops.count < MANY_LOOPS || kernel->mask) return true;
    align_members(graph, kernel->plan, hints);
    double wanted = kernel->plan->loops.count < 3 * MANY_LOOPS ? 0.9 : 1;
    Kernel other = *kernel;
    if (plan_with(graph, &other, target, overhead, hints, true) &&
        work_of(graph, &other) < wanted * work_of(graph, kernel))
        kernel->plan = other.plan;
    return true;
}

/* For each thread of a block of 32 by 8. A ring that only its own thread reads can keep a plane in registers.
 */
static double ring_values(const Graph *graph, const Plan *plan) {
    double values = 0;
    EACH (loop, plan->loops) {
        double spread =
            graph->dimension == 3 ? (1 + loop->extent[0] / 32.0) * (1 + loop->extent[1] / 8.0) : 1;
        int planes = loop->depth[graph->dimension == 3 ? 2 : 1] + 1;
        if (graph->dimension == 3 && spread == 1 && loop->level == 1) planes--;
        if (loop->level) values += loop->members.count * planes * spread;
    }
    return values;
}

bool schedule(const Graph *graph, Kernel *kernel, const Target *target) {
    if (target->backend == BACKEND_C) return make_plan(graph, kernel, target, 5);
    /* On a GPU rings cost occupancy, so the cheaper ones give way. If the rest do not fit a block, they
     * follow. */
    for (int overhead = 16;; overhead += overhead / 2) {
        if (!make_plan(graph, kernel, target, overhead)) return false;
        bool is_lean = ring_values(graph, kernel->plan) <= MOST_GPU_RING_VALUES || overhead >= 128;
        if (is_lean && plan_columns(graph, kernel->plan, target).shared_bytes <= target->block_bytes)
            return true;
    }
}

Block schedule_scalars(const Graph *graph, Refs roots) {
    return linearize_all(&(Scheduler){.graph = graph}, 0, roots);
}
