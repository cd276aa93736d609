#include "generator/passes/arguments.h"

#include <stdlib.h>

int argument_index(const Kernel *kernel, int field, bool written) {
    EACH (argument, kernel->arguments)
        if (argument->field == field && argument->written == written)
            return (int)(argument - kernel->arguments.items);
    return -1;
}

static Argument *argument_for(Arena *arena, Kernel *kernel, int field, bool written) {
    int index = argument_index(kernel, field, written);
    if (index >= 0) return &kernel->arguments.items[index];
    Argument *argument = PUSH(arena, kernel->arguments);
    *argument = (Argument){.field = field, .written = written};
    return argument;
}

static void note_read(Argument *argument, const Loop *loop, Ref load) {
    int directions = 0;
    for (int d = 0; d < 3; d++) {
        int reach = max_int(load.at[d], loop->extent[d] - load.at[d]);
        argument->halo[d] = max_int(argument->halo[d], reach);
        directions += reach > 0;
    }
    argument->corners |= directions > 1;
}

static const char *find_arguments(const Graph *graph, Kernel *kernel) {
    EACH (loop, kernel->plan->loops)
        EACH (value, loop->block.values) {
            const Node *node = graph_node(graph, value->ref);
            if (node->op == OP_LOAD)
                note_read(argument_for(graph->arena, kernel, node->index, false), loop, value->ref);
        }
    int reductions = 0;
    EACH (result, kernel->results) {
        if (result->kind == RESULT_STORE) argument_for(graph->arena, kernel, result->target, true);
        reductions += result_is_reduction(result);
    }
    if (kernel->arguments.count > MAX_ARGUMENTS) return "touches more than 16 fields";
    if (reductions > MAX_REDUCTIONS) return "has more than 64 sums and extrema";
    EACH (argument, kernel->arguments)
        for (int d = 0; d < 3; d++) {
            if (argument->halo[d] > MAX_HALO) return "reaches more than 16 cells away";
            if (argument->halo[d] && kernel->kind == KERNEL_GHOST)
                return "may not look at neighbouring cells";
        }
    return NULL;
}

static void widen(Field *field, const int halo[3], bool corners) {
    field->allocated = true;
    field->corners |= corners;
    for (int d = 0; d < 3; d++) field->halo[d] = max_int(field->halo[d], halo[d]);
}

static void note_launch(Program *program, const Kernel *kernel, const Statement *launch) {
    EACH (argument, kernel->arguments) {
        int actual = statement_field(launch, argument->field);
        Field *field = &program->fields.items[actual];
        widen(field, argument->halo, argument->corners);
        if (!argument_has_halo(argument)) continue;
        EACH (other, kernel->arguments)
            field->updated_in_place |= other->written && statement_field(launch, other->field) == actual;
    }
}

/* Swapped fields trade storage, so each needs what the other does. */
static void note_swap(Field *a, Field *b) {
    widen(a, b->halo, b->corners);
    widen(b, a->halo, a->corners);
    a->updated_in_place = b->updated_in_place = a->updated_in_place || b->updated_in_place;
}

static void find_halos(Program *program) {
    Field *fields = program->fields.items;
    EACH (field, program->fields) field->allocated = field->persistent;
    EACH (kernel, program->kernels)
        if (kernel->kind == KERNEL_SAMPLE) note_launch(program, kernel, &(Statement){0});
    for (int round = 0; round < program->fields.count; round++)
        EACH (procedure, program->procedures)
            EACH (statement, procedure->statements) {
                if (statement->action == DO_LAUNCH)
                    note_launch(program, &program->kernels.items[statement->target], statement);
                if (statement->action == DO_SWAP)
                    note_swap(&fields[statement->target], &fields[statement->other]);
            }
}

const char *analyze(Program *program) {
    EACH (kernel, program->kernels) {
        const char *fault = find_arguments(&program->graph, kernel);
        if (fault) return arena_format(program->graph.arena, "the kernel '%s' %s", kernel->name, fault);
    }
    find_halos(program);
    return NULL;
}

int launch_traffic(const Program *program, const Statement *launch) {
    const Kernel *kernel = &program->kernels.items[launch->target];
    RefMap read = {.arena = program->graph.arena};
    EACH (loop, kernel->plan->loops)
        EACH (value, loop->block.values) {
            const Node *node = graph_node(&program->graph, value->ref);
            if (node->op == OP_LOAD)
                refmap_put(&read, (Ref){statement_field(launch, node->index), {node->component}}, 1);
        }
    return read.count + count_kernel(&program->graph, kernel).stores;
}
