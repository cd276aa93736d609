#include "generator/interpret/arrays.h"

#include <stddef.h>

/* A node's values in the least box that holds all the cells at which it is read. */
typedef struct {
    int low[3], high[3];
    int readers; /* that have yet to run */
    Arena arena;
    double *values;
} Array;

/* Notes one more reader, which sees the node from each cell of a box. */
static void request(const Graph *graph, Array *arrays, Ref ref, const int low[3], const int high[3]) {
    Array *array = &arrays[ref.id];
    for (int d = 0; d < 3; d++) {
        bool varies = graph_node(graph, ref)->varies >> d & 1;
        int from = varies ? low[d] + ref.at[d] : 0;
        int to = varies ? high[d] + ref.at[d] : 1;
        array->low[d] = array->readers ? min_int(array->low[d], from) : from;
        array->high[d] = array->readers ? max_int(array->high[d], to) : to;
    }
    array->readers++;
}

/* Where a row of the reader's finds its values. */
typedef struct {
    const double *first;
    ptrdiff_t step;
} Row;

static Row row_of(const Graph *graph, const Array *arrays, Ref ref, const int start[3]) {
    const Array *array = &arrays[ref.id];
    Ref seen = graph_shift(graph, ref, start);
    ptrdiff_t place = 0;
    for (int d = 2; d >= 0; d--)
        place = place * (array->high[d] - array->low[d]) + seen.at[d] - array->low[d];
    return (Row){array->values + place, graph_node(graph, ref)->varies & 1};
}

static void apply_along_row(const Program *program, const Array *arrays, const Node *node, const int start[3],
                            int width, double *out) {
    int arity = op_info(node->op)->arity;
    Row rows[3];
    for (int n = 0; n < 3; n++)
        rows[n] = row_of(&program->graph, arrays, node->arg[n < arity ? n : 0], start);
    for (int i = 0; i < width; i++) {
        double arg[3];
        for (int n = 0; n < 3; n++) arg[n] = rows[n].first[i * rows[n].step];
        out[i] = program_apply(program, node->op, arg);
    }
}

static void compute(const Program *program, Array *arrays, int id, LeafValue *leaf_value, void *context) {
    const Node *node = &program->graph.nodes.items[id];
    Array *array = &arrays[id];
    const int *low = array->low;
    const int *high = array->high;
    int width = high[0] - low[0];
    int arity = op_info(node->op)->arity;
    double *out = array->values = NEW(&array->arena, double, width *(high[1] - low[1]) * (high[2] - low[2]));
    for (int k = low[2]; k < high[2]; k++)
        for (int j = low[1]; j < high[1]; j++, out += width) {
            if (arity) apply_along_row(program, arrays, node, (int[3]){low[0], j, k}, width, out);
            for (int i = 0; !arity && i < width; i++)
                out[i] = leaf_value(context, (Ref){id, {low[0] + i, j, k}});
        }
    for (int n = 0; n < arity; n++) {
        Array *operand = &arrays[node->arg[n].id];
        if (!--operand->readers) arena_free(&operand->arena);
    }
}

void evaluate_arrays(const Program *program, const Kernel *kernel, const int cells[3], LeafValue *leaf_value,
                     void *context, double *out) {
    const Graph *graph = &program->graph;
    Arena arena = {0};
    int count = 0;
    EACH (result, kernel->results) count = max_int(count, result->value.id + 1);
    Array *arrays = NEW(&arena, Array, count);
    EACH (result, kernel->results) request(graph, arrays, result->value, (int[3]){0}, cells);
    for (int id = count - 1; id >= 0; id--) {
        const Node *node = &graph->nodes.items[id];
        for (int n = 0; arrays[id].readers && n < op_info(node->op)->arity; n++)
            request(graph, arrays, node->arg[n], arrays[id].low, arrays[id].high);
    }
    for (int id = 0; id < count; id++)
        if (arrays[id].readers) compute(program, arrays, id, leaf_value, context);
    EACH (result, kernel->results)
        for (int row = 0; row < cells[1] * cells[2]; row++) {
            Row values = row_of(graph, arrays, result->value, (int[3]){0, row % cells[1], row / cells[1]});
            for (int i = 0; i < cells[0]; i++) *out++ = values.first[i * values.step];
        }
    EACH (result, kernel->results) arena_free(&arrays[result->value.id].arena);
    arena_free(&arena);
}
