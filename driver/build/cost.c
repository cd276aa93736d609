#include "driver/build/cost.h"

#include "generator/interpret/interpret.h"

#include <string.h>

typedef struct {
    const Model *model;
    bool *fresh;
    StepCost cost;
} Tally;

static void count_launch(Tally *tally, const Statement *launch) {
    const Program *program = &tally->model->program;
    const Kernel *kernel = &program->kernels.items[launch->target];
    Counts counts = count_kernel(&program->graph, kernel);
    tally->cost.flops += counts.flops, tally->cost.divisions += counts.divisions, tally->cost.launches++;
    tally->cost.bytes += launch_traffic(program, launch) * (8 >> tally->model->request.target.precision);
    tally->cost.reductions += counts.stores < kernel->results.count;
    EACH (argument, kernel->arguments) {
        int field = statement_field(launch, argument->field);
        if (!argument_has_halo(argument) || tally->fresh[field]) continue;
        tally->fresh[field] = true;
        tally->cost.exchanges[field]++;
    }
    EACH (argument, kernel->arguments)
        if (argument->written) tally->fresh[statement_field(launch, argument->field)] = false;
}

static void observe(void *context, const Statement *statement) {
    Tally *tally = context;
    if (statement->action == DO_LAUNCH) {
        count_launch(tally, statement);
        return;
    }
    bool fresh = tally->fresh[statement->target];
    tally->fresh[statement->target] = tally->fresh[statement->other];
    tally->fresh[statement->other] = fresh;
}

/* The interpreter walks through two steps without computing any field; the first is not an ordinary one. */
StepCost step_cost(Context *context, const Model *model) {
    int fields = model->program.fields.count;
    Tally tally = {.model = model, .fresh = NEW(context->arena, bool, fields)};
    Interpreter interpreter = interpreter_new(&model->program, (int[3]){1, 1, 1});
    interpreter.observer = observe, interpreter.context = &tally;
    for (int step = 0; step < 2; step++) {
        tally.cost = (StepCost){.exchanges = NEW(context->arena, int, fields)};
        interpreter_run(&interpreter, "advance");
        interpreter_run(&interpreter, "accept");
    }
    return tally.cost;
}
