/* usage: oracle ROOT SNAPSHOT CASE SCHEME [KEY=VALUE...]
 * Takes the case's `steps` steps in the interpreter, and prints the largest relative difference from the
 * snapshot. */
#include "driver/build/model.h"
#include "driver/figure/dataset.h"
#include "generator/interpret/interpret.h"

#include <stdio.h>
#include <string.h>

static double *scalar(Context *context, const Interpreter *interpreter, const char *name) {
    double *value = interpreter_scalar(interpreter, name);
    if (!value) fail(context, EXIT_FAILED, "there is no scalar '%s'", name);
    return value;
}

static void simulate(Context *context, Interpreter *in, const cJSON *settings) {
    double time = 0;
    interpreter_run(in, "initialize");
    interpreter_run(in, "prepare");
    for (int step = 0; step < json_number(settings, "steps", 0); step++) {
        double dt =
            json_number(settings, "dt", json_number(settings, "cfl", 0) / *scalar(context, in, "rate"));
        *scalar(context, in, "time") = time;
        *scalar(context, in, "dt") = dt;
        interpreter_run(in, "limit_step");
        dt = *scalar(context, in, "dt");
        for (int attempt = 0; !attempt || *scalar(context, in, "invalid") > 0; attempt++) {
            if (attempt > 1) dt /= 2;
            *scalar(context, in, "time") = time, *scalar(context, in, "dt") = dt,
                                 *scalar(context, in, "attempt") = attempt;
            if (attempt > 8 || !interpreter_run(in, attempt ? "retry" : "advance"))
                fail(context, EXIT_FAILED, "the interpreter broke down");
        }
        interpreter_run(in, "accept");
        time += dt;
    }
    *scalar(context, in, "time") = time;
}

static double difference(Context *context, const Interpreter *in, const Snapshot *snapshot,
                         const char *field) {
    Grid stored = read_field(context, context->arena, snapshot, field);
    double *expected = NEW(context->arena, double, grid_count(&stored)), largest = 0, size = 1e-3;
    if (!interpreter_sample(in, FORMAT(context, "sample_field_%s", field), expected))
        fail(context, EXIT_FAILED, "there is no sample of '%s'", field);
    for (int64_t n = 0; n < grid_count(&stored); n++) {
        double gap = fabs(stored.values[n] - expected[n]);
        largest = fmax(largest, isnan(gap) ? (double)INFINITY : gap), size = fmax(size, fabs(expected[n]));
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
    Model *model = trace_model(context, request);
    const int64_t *cells = snapshot.shape.cells;
    Interpreter in = interpreter_new(&model->program, (int[3]){(int)cells[0], (int)cells[1], (int)cells[2]});
    memcpy(model->cells, cells, sizeof model->cells);
    set_constants(context, model, &in);
    simulate(context, &in, json_get(model->manifest, "settings"));
    double worst = 0;
    EACH (field, snapshot.fields) worst = fmax(worst, difference(context, &in, &snapshot, *field));
    printf("%.3e\n", snapshot.fields.count ? worst : (double)INFINITY);
}

int main(int argc, char **argv) {
    Arena arena = {0};
    Context context = {.arena = &arena};
    compare(&context, argc, argv);
    EACH (document, context.documents) cJSON_Delete(*document);
    arena_free(&arena);
    return context.status;
}
