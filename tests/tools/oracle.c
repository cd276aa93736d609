/* usage: oracle ROOT SNAPSHOT CASE SCHEME [KEY=VALUE...]
 * Takes the case's `steps` steps in the interpreter, and prints the largest relative difference from the
 * snapshot. */
#include "driver/figure/dataset.h"
#include "driver/solver/model.h"
#include "generator/interpret/interpret.h"

#include <stdio.h>
#include <string.h>

static void simulate(Context *context, Interpreter *in, const Json *settings) {
    bool goes_on = interpreter_run(in, "initialize") && interpreter_run(in, "prepare");
    *interpreter_scalar(in, "landing") = json_number(settings, "t_end", INFINITY);
    for (int step = 0; goes_on && step < json_number(settings, "steps", 0); step++)
        goes_on = interpreter_run(in, "choose_step") && interpreter_run(in, "take_step");
    if (!goes_on) fail(context, EXIT_FAILED, "the interpreter broke down");
}

static double difference(Context *context, const Interpreter *in, const Snapshot *snapshot,
                         const char *field) {
    Grid stored = read_field(context, context->arena, snapshot, field);
    double *expected = NEW(context->arena, double, grid_count(&stored));
    double largest = 0;
    double size = 1e-3;
    if (!interpreter_sample(in, FORMAT(context, "sample_field_%s", field), expected))
        fail(context, EXIT_FAILED, "there is no sample of '%s'", field);
    for (int64_t n = 0; n < grid_count(&stored); n++) {
        double gap = fabs(stored.values[n] - expected[n]);
        largest = fmax(largest, isnan(gap) ? (double)INFINITY : gap);
        size = fmax(size, fabs(expected[n]));
    }
    return largest / size;
}

static void compare(Context *context, int argc, char **argv) {
    if (setjmp(context->exit)) return;
    if (argc < 5) fail(context, EXIT_BAD_INPUT, "usage: oracle ROOT SNAPSHOT CASE SCHEME [KEY=VALUE...]");
    context->root = argv[1];
    Snapshot snapshot = open_snapshot(context, argv[2]);
    Request request = request_from_options(context, argv[3]);
    request.scheme = argv[4];
    for (int n = 5; n < argc; n++) *PUSH(context->arena, request.settings) = argv[n];
    request.cells = cells_text(context, snapshot.shape.cells, snapshot.shape.dimension);
    Model *model = trace_model(context, request);
    const int64_t *cells = snapshot.shape.cells;
    Interpreter in = interpreter_new(&model->program, (int[3]){(int)cells[0], (int)cells[1], (int)cells[2]});
    set_constants(context, model, &in);
    simulate(context, &in, model->manifest.settings);
    double worst = 0;
    EACH (field, snapshot.fields) worst = fmax(worst, difference(context, &in, &snapshot, *field));
    printf("%.3e\n", snapshot.fields.count ? worst : (double)INFINITY);
}

int main(int argc, char **argv) {
    Arena arena = {0};
    Context context = {.arena = &arena, .lasting = &arena};
    compare(&context, argc, argv);
    EACH (document, context.documents) json_free(*document);
    arena_free(&arena);
    return context.status;
}
