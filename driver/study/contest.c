#include "driver/study/contest.h"

#include "driver/solver/conventions.h"
#include "driver/solver/launch.h"
#include "driver/study/reference.h"

/* Smaller grids would hold no flow to speak of. */
static const double LEAST_SCALE = 0.25;

static void add_settings(Context *context, Request *request, Strings settings) {
    EACH (setting, settings) *PUSH(context->arena, request->settings) = *setting;
}

Trial plan_contest(Context *context, const Json *flow, const char *scheme, double cells, double scale) {
    Request request = request_from_options(context, json_text(flow, "case"));
    Strings words = split_list(context, scheme);
    request.settings = split_list(context, convention_text(context, "race", "same_data"));
    add_settings(context, &request, split_list(context, json_text(flow, "settings")));
    add_settings(context, &request, (Strings){words.items + 1, words.count - 1, words.count - 1});
    add_settings(context, &request, context->settings);
    request.scheme = words.items[0];
    request.cells = FORMAT(context, "%.0f", fmax(scale, LEAST_SCALE) * cells);
    request.lenient = true;
    Trial trial = {.model = compile_model(context, request),
                   .label = scheme,
                   .only_field = json_as_text(convention(context, "main_field")),
                   .reference_scale = fmin(fmax(scale, LEAST_SCALE), 1),
                   .row = keep(context, json_new_object())};
    partition_model(context, trial.model);
    json_set_text(trial.row, "flow", json_text(flow, "title"));
    json_set_text(trial.row, "scheme", scheme);
    json_set_text(trial.row, "grid",
                  cells_text(context, trial.model->cells, trial.model->program.graph.dimension));
    return trial;
}

void run_contest(Context *context, Trial *trial, const char *folder) {
    trial->folder = FORMAT(context, "%s/.bench-run", folder);
    Launch launch = {.folder = trial->folder, .overwrite = true, .silent = true, .mute = true};
    int status = run_solver(context, trial->model, launch);
    Json *summary = keep(context, json_read(FORMAT(context, "%s/summary.json", trial->folder)));
    if ((status && status != EXIT_UNPHYSICAL) || !strcmp(json_text(summary, "status"), "stopped"))
        fail(context, status ? status : EXIT_FAILED, "the benchmark's run of %s on %s did not finish",
             trial->label, json_text(trial->row, "flow"));
    double repeats = json_number(trial->row, "repeats", 0);
    if (repeats == 0) {
        Strings copied = WORDS(context, "status", "steps", "safeguarded_steps", "redone_steps");
        EACH (key, copied) json_set(trial->row, *key, json_clone(json_get(summary, *key)));
        measure_trial(context, TRUTH_OF_CASE, (Trials){0}, trial, summary);
    }
    double seconds = json_number(summary, "seconds", NAN);
    json_set_number(trial->row, "seconds", fmin(seconds, json_number(trial->row, "seconds", seconds)));
    json_set_number(trial->row, "repeats", repeats + 1);
    remove_tree(trial->folder);
}

double contest_error(Context *context, const Trial *trial) {
    const char *key = FORMAT(context, "l1_%s", trial->only_field);
    return trial_succeeded(trial) ? json_number(trial->row, key, NAN) : (double)NAN;
}
