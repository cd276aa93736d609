#include "driver/solver/cost.h"

#include "generator/schedule/counts.h"

typedef struct {
    const Program *program;
    StepCost cost;
} Tally;

static void observe(void *context, const Statement *statement) {
    const Program *program = ((Tally *)context)->program;
    StepCost *cost = &((Tally *)context)->cost;
    if (statement->action == DO_FILL || statement->action == DO_LAUNCH)
        *PUSH(program->graph.arena, cost->statements) = statement;
    if (statement->action == DO_FILL)
        EACH (operand, statement->operands)
            *PUSH(program->graph.arena, cost->fills) = &program->versions.items[operand->version];
    if (statement->action != DO_LAUNCH) return;
    const Kernel *kernel = &program->kernels.items[statement->target];
    Counts counts = count_kernel(&program->graph, kernel);
    cost->flops += counts.flops;
    cost->divisions += counts.divisions;
    cost->bytes += launch_traffic(program, statement);
    cost->launches++;
    cost->reductions += counts.stores < kernel->results.count;
}

/* The interpreter walks through two steps without computing any field; the first is not an ordinary one. */
StepCost step_cost(const Model *model) {
    Tally tally = {.program = &model->program};
    Interpreter interpreter = interpreter_new(&model->program, (int[3]){1, 1, 1});
    interpreter.observer = observe;
    interpreter.context = &tally;
    for (int step = 0; step < 2; step++) {
        tally.cost = (StepCost){0};
        interpreter_run(&interpreter, "choose_step");
        /* Its kernels cover only the boundaries. */
        tally.cost = (StepCost){.statements = tally.cost.statements};
        *interpreter_scalar(&interpreter, "reporting") = 0;
        interpreter_run(&interpreter, "take_step");
    }
    return tally.cost;
}

int message_count(const Halo *halo, const fs_partition *p) {
    int sides = 0;
    int around = 1;
    for (int d = 0; d < 3; d++) {
        if (!halo->depth[d] || p->ranks[d] == 1) continue;
        sides += 2;
        around *= 3;
    }
    return halo->corners ? around - 1 : sides;
}
