#include "driver/study/reference.h"

#include "driver/figure/revolve.h"
#include "driver/solver/cache.h"
#include "driver/solver/conventions.h"
#include "driver/solver/launch.h"

#include <string.h>
#include <unistd.h>

static const char *const NORMS[] = {"l1", "l2", "linf"};

/* How much finer than the finest trial a scheme's own reference is. */
enum { SELF_REFINEMENT = 4 };

static bool uses_exact(const Context *context, Truth truth, const Model *model) {
    return json_count(model->manifest.exact) && truth == TRUTH_OF_CASE && !context->option[OPT_REFERENCE];
}

bool has_truth(const Context *context, Truth truth, const Model *model) {
    return uses_exact(context, truth, model) || truth == TRUTH_OF_SCHEME || context->option[OPT_REFERENCE] ||
           model->manifest.reference_cells > 0;
}

static Model *reference_model(Context *context, Truth truth, Trials all, const Trial *trial, double time) {
    const Manifest *manifest = &trial->model->manifest;
    double cells = truth == TRUTH_OF_CASE ? manifest->reference_cells : 0;
    if (trial->reference_scale > 0) cells *= trial->reference_scale;
    EACH (other, all)
        if (truth == TRUTH_OF_SCHEME) cells = fmax(cells, SELF_REFINEMENT * (double)other->model->cells[0]);
    Request request = trial->model->request;
    request.settings = (Strings){0};
    EACH (setting, trial->model->request.settings)
        if (truth == TRUTH_OF_SCHEME ||
            !json_holds(manifest->method_overrides, setting_key(context, *setting)))
            *PUSH(context->arena, request.settings) = *setting;
    if (truth == TRUTH_OF_CASE) request.scheme = manifest->reference_scheme;
    EACH_JSON (setting, truth == TRUTH_OF_CASE ? manifest->reference_settings : NULL)
        *PUSH(context->arena, request.settings) = setting.text;
    request.cells =
        FORMAT(context, "%d", option_count(context, OPT_REFERENCE, 1 << 30, (int)fmin(cells, 1 << 30)));
    request.target.precision = PRECISION_DOUBLE;
    Model *model = compile_model(context, request);
    Json *settings = model->manifest.settings;
    for (const RunSetting *setting = RUN_SETTINGS; setting->key; setting++)
        if (!strings_contain(WORDS(context, "cfl", "max_dt"), setting->key))
            json_remove(settings, setting->key);
    json_truncate(model->manifest.slices, 0);
    json_set_number(settings, "cfl", json_number(settings, "cfl", 0.5));
    json_set_number(settings, "t_end", time);
    json_set_number(settings, "history_every", 1000);
    return model;
}

static void run_reference(Context *context, const char *folder, const void *data) {
    const Model *model = data;
    say(context, "running the reference, %s on %s cells, once", model->manifest.scheme_name,
        cells_text(context, model->cells, model->program.graph.dimension));
    int status = run_solver(context, model, (Launch){.folder = folder, .silent = true});
    unlink(FORMAT(context, "%s/checkpoint.h5", folder));
    if (path_exists(FORMAT(context, "%s/final.h5", folder))) return;
    remove_tree(folder);
    fail(context, status ? status : EXIT_FAILED, "the reference run did not finish");
}

static const char *fetch_reference(Context *context, const Model *model) {
    const Manifest *manifest = &model->manifest;
    Text key = {.arena = context->arena};
    text_print(&key, "%s\n%s%s", build_solver(context, model, false),
               printed_json(context, manifest->settings),
               printed_json(context, keep(context, manifest_constants(manifest))));
    if (*manifest->load_file) file_read(manifest->load_file, &key);
    return cache_fetch(context, "reference", &key, "final.h5", run_reference, model);
}

/* A reference along the radius holds the radial velocity as its first component. */
static const double *revolved_means(Context *context, Arena *arena, const Snapshot *truth, const Grid *grid,
                                    const char *field) {
    bool fits = !strcmp(truth->geometry, grid->dimension == 2 ? "cylindrical" : "spherical");
    if (!fits || !covers_radii(&truth->shape, grid))
        fail(context, EXIT_BAD_INPUT,
             "a reference of fewer dimensions must be cylindrical for 2D or spherical for 3D, with equal "
             "cells from radius 0 to the domain's farthest corner");
    const Json *velocity = convention(context, "velocity");
    int along = -1;
    EACH_JSON (component, velocity)
        if (!strcmp(component.text, field)) along = component.index;
    Grid radial = read_field(context, arena, truth, along < 0 ? field : json_as_text(json_at(velocity, 0)));
    return revolve_grid(arena, &radial, grid, along).values;
}

/* The reference's mean over the fluid that it has within each cell, or NaN where it has none. */
static const double *cell_means(Context *context, Arena *arena, const Snapshot *truth, const Grid *grid,
                                const char *field) {
    if (truth->shape.dimension != grid->dimension) return revolved_means(context, arena, truth, grid, field);
    Grid fine = read_field(context, arena, truth, field);
    if (!*truth->solid) return restrict_grid(arena, fine, grid).values;
    Grid share = read_field(context, arena, truth, truth->solid);
    for (int64_t n = 0; n < grid_count(&fine); n++) {
        share.values[n] = 1 - share.values[n];
        fine.values[n] *= share.values[n];
    }
    double *means = restrict_grid(arena, fine, grid).values;
    const double *shares = restrict_grid(arena, share, grid).values;
    for (int64_t n = 0; n < grid_count(grid); n++) means[n] /= shares[n];
    return means;
}

static void measure_field(Context *context, const Snapshot *own, const Snapshot *truth, const char *field,
                          double norms[3]) {
    Arena arena = {0};
    Grid values = read_field(context, &arena, own, field);
    const double *wanted = cell_means(context, &arena, truth, &values, field);
    const double *solid = *own->solid ? read_field(context, &arena, own, own->solid).values : NULL;
    double total = 0;
    memset(norms, 0, 3 * sizeof *norms);
    for (int64_t n = 0; n < grid_count(&values); n++) {
        if ((solid && solid[n] > 0) || (*truth->solid && isnan(wanted[n]))) continue;
        double error = fabs(values.values[n] - wanted[n]);
        double extent = cell_extent(&values, n);
        total += extent;
        norms[0] += extent * error;
        norms[1] += extent * error * error;
        norms[2] = fmax(norms[2], error);
    }
    norms[0] /= total;
    norms[1] = sqrt(norms[1] / total);
    arena_free(&arena);
}

void measure_trial(Context *context, Truth truth, Trials all, Trial *trial, const Json *summary) {
    bool exact = uses_exact(context, truth, trial->model);
    Snapshot own = {0};
    Snapshot fine = {0};
    if (!exact && trial_succeeded(trial) && has_truth(context, truth, trial->model)) {
        own = open_snapshot(context, trial->folder);
        trial->reference = fetch_reference(context, reference_model(context, truth, all, trial, own.time));
        fine = open_snapshot(context, trial->reference);
    }
    const char *against = trial->reference
                              ? FORMAT(context, "%s on %s cells", fine.scheme_name,
                                       cells_text(context, fine.shape.cells, fine.shape.dimension))
                              : "";
    json_set_text(trial->row, "against", exact ? "the exact solution" : against);
    EACH_JSON (field, trial->model->manifest.measured) {
        if (trial->only_field && strcmp(trial->only_field, field.text) != 0) continue;
        double norms[3];
        for (int n = 0; n < 3; n++)
            norms[n] = exact ? json_number(json_get(json_get(summary, "errors"), field.text), NORMS[n], NAN)
                             : (double)NAN;
        if (trial->reference) measure_field(context, &own, &fine, field.text, norms);
        for (int n = 0; n < 3; n++)
            json_set_number(trial->row, FORMAT(context, "%s_%s", NORMS[n], field.text), norms[n]);
    }
}
