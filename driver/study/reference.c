/* A trial's errors: against the exact solution, or against a fine run that is kept in the cache. */
#include "driver/build/cache.h"
#include "driver/study/study.h"

#include <string.h>
#include <unistd.h>

static const char *const NORMS[] = {"l1", "l2", "linf"};

/* How much finer than the finest trial a scheme's own reference is. */
enum { SELF_REFINEMENT = 4 };

static bool uses_exact(const Context *context, const Study *study, const Model *model) {
    return cJSON_GetArraySize(json_get(model->manifest, "exact")) && !study->self_reference &&
           !context->option[OPT_REFERENCE];
}

bool has_truth(const Context *context, const Study *study, const Model *model) {
    return uses_exact(context, study, model) || study->self_reference || context->option[OPT_REFERENCE] ||
           json_get(model->manifest, "reference");
}

/* Whether a setting changes the flow, and not only how it is computed or written. */
static bool changes_the_flow(Context *context, const Model *model, const char *key) {
    const cJSON *name;
    cJSON_ArrayForEach (name, json_get(model->manifest, "scheme_overrides"))
        if (!strcmp(name->valuestring, key)) return false;
    return !strings_contain(WORDS(context, "cfl", "dt", "jump_width", "smoothing", "smooth_data"),
                            strrchr(key, '.') ? strrchr(key, '.') + 1 : key);
}

static Model *reference_model(Context *context, const Study *study, const Trial *trial, double time) {
    const cJSON *named = json_get(trial->model->manifest, "reference");
    double cells = json_number(named, "cells", 0);
    Request request = trial->model->request;
    request.settings = (Strings){0};
    EACH (setting, trial->model->request.settings)
        if (study->self_reference || changes_the_flow(context, trial->model, setting_key(context, *setting)))
            *PUSH(context->arena, request.settings) = *setting;
    if (study->self_reference) {
        cells = 0;
        EACH (other, study->trials) cells = fmax(cells, SELF_REFINEMENT * (double)other->model->cells[0]);
    } else {
        request.scheme =
            named ? json_string(named, "scheme") : json_string(trial->model->manifest, "default_reference");
    }
    request.cells =
        FORMAT(context, "%d", option_count(context, OPT_REFERENCE, 1 << 30, (int)fmin(cells, 1 << 30)));
    request.target.precision = PRECISION_DOUBLE;
    Model *model = compile_model(context, request);
    cJSON *settings = cJSON_CreateObject();
    cJSON_AddNumberToObject(settings, "t_end", time);
    cJSON_AddNumberToObject(settings, "cfl", json_number(json_get(model->manifest, "settings"), "cfl", 0.5));
    const cJSON *longest = json_get(json_get(model->manifest, "settings"), "max_dt");
    if (longest) cJSON_AddNumberToObject(settings, "max_dt", longest->valuedouble);
    cJSON_AddNumberToObject(settings, "history_every", 1000);
    json_set(model->manifest, "settings", settings);
    return model;
}

static void run_reference(Context *context, const char *folder, const void *data) {
    const Model *model = data;
    say(context, "running the reference, %s on %s cells, once", json_string(model->manifest, "scheme"),
        cells_text(context, model->cells, model->program.graph.dimension));
    int status = run_solver(context, model, (Launch){.folder = folder, .silent = true});
    unlink(FORMAT(context, "%s/checkpoint.h5", folder));
    if (path_exists(FORMAT(context, "%s/final.h5", folder))) return;
    remove_tree(folder);
    fail(context, status ? status : EXIT_FAILED, "the reference run did not finish");
}

static const char *fetch_reference(Context *context, const Model *model) {
    static const char *const inputs[] = {"cells", "domain"};
    const cJSON *manifest = model->manifest, *load = json_get(manifest, "load"), *value;
    Text key = {.arena = context->arena};
    text_print(&key, "%s\n", build_solver(context, model, false));
    text_print(&key, "%s", json_text(context, json_get(manifest, "settings")));
    for (int n = 0; n < COUNT(inputs); n++)
        text_print(&key, "%s", json_text(context, json_get(manifest, inputs[n])));
    cJSON_ArrayForEach (value, json_get(manifest, "values"))
        text_print(&key, "%s %a\n", value->string, value->valuedouble);
    if (load) file_read(json_string(load, "file"), &key);
    return cache_fetch(context, "reference", &key, "final.h5", run_reference, model);
}

static void measure_field(Context *context, const Snapshot *own, const Snapshot *truth, const char *field,
                          double norms[3]) {
    Arena arena = {0};
    Grid values = read_field(context, &arena, own, field);
    Grid wanted = restrict_grid(&arena, read_field(context, &arena, truth, field), values.cells);
    double count = (double)grid_count(&values);
    norms[0] = norms[1] = norms[2] = 0;
    for (int64_t n = 0; n < grid_count(&values); n++) {
        double error = fabs(values.values[n] - wanted.values[n]);
        norms[0] += error / count, norms[1] += error * error / count, norms[2] = fmax(norms[2], error);
    }
    norms[1] = sqrt(norms[1]);
    arena_free(&arena);
}

void measure_trial(Context *context, const Study *study, Trial *trial, const cJSON *summary) {
    bool exact = uses_exact(context, study, trial->model);
    Snapshot own = {0}, truth = {0};
    if (!exact && trial_succeeded(trial) && has_truth(context, study, trial->model)) {
        own = open_snapshot(context, trial->folder);
        trial->reference = fetch_reference(context, reference_model(context, study, trial, own.time));
        truth = open_snapshot(context, trial->reference);
    }
    const char *against = trial->reference
                              ? FORMAT(context, "%s on %s cells", truth.scheme_name,
                                       cells_text(context, truth.shape.cells, truth.shape.dimension))
                              : "";
    cJSON_AddStringToObject(trial->row, "against", exact ? "the exact solution" : against);
    const cJSON *field;
    cJSON_ArrayForEach (field, json_get(trial->model->manifest, "measured")) {
        double norms[3];
        for (int n = 0; n < 3; n++)
            norms[n] =
                exact ? json_number(json_get(json_get(summary, "errors"), field->valuestring), NORMS[n], NAN)
                      : (double)NAN;
        if (trial->reference) measure_field(context, &own, &truth, field->valuestring, norms);
        for (int n = 0; n < 3; n++)
            cJSON_AddNumberToObject(trial->row, FORMAT(context, "%s_%s", NORMS[n], field->valuestring),
                                    norms[n]);
    }
}
