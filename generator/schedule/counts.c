#include "generator/schedule/counts.h"

static void add_counts(Counts *counts, const Graph *graph, const Block *block) {
    EACH (value, block->values) {
        const Node *node = graph_node(graph, value->ref);
        counts->ring_loads += value->kind == VALUE_BUFFERED && !value->is_guarded;
        if (value->is_guarded || value->kind != VALUE_COMPUTED || !(node->varies & 1)) continue;
        counts->flops += op_info(node->op)->flops;
        counts->divisions += node->op == OP_DIV || node->op == OP_RECIP || node->op == OP_SQRT;
        counts->loads += node->op == OP_LOAD;
    }
}

Counts count_block(const Graph *graph, const Block *block) {
    Counts counts = {0};
    add_counts(&counts, graph, block);
    return counts;
}

Counts count_kernel(const Graph *graph, const Kernel *kernel) {
    Counts counts = {0};
    EACH (loop, kernel->plan->loops) {
        add_counts(&counts, graph, &loop->block);
        if (loop->level) counts.ring_stores += loop->members.count;
    }
    EACH (result, kernel->results) counts.stores += result->kind == RESULT_STORE;
    return counts;
}

int launch_traffic(const Program *program, const Statement *launch) {
    const Kernel *kernel = &program->kernels.items[launch->target];
    RefMap read = {.arena = program->graph.arena};
    int bytes = 0;
    EACH (loop, kernel->plan->loops)
        EACH (value, loop->block.values) {
            const Node *node = graph_node(&program->graph, value->ref);
            if (node->op != OP_LOAD) continue;
            Ref component = {statement_field(launch, node->index), {node->component}};
            if (!refmap_get(&read, component))
                bytes += precision_bytes(program->fields.items[node->index].precision);
            refmap_put(&read, component, 1);
        }
    EACH (result, kernel->results)
        if (result->kind == RESULT_STORE)
            bytes += precision_bytes(program->fields.items[result->target].precision);
    return bytes;
}
