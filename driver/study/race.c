#include "driver/study/race.h"

#include "driver/build/conventions.h"
#include "driver/figure/picture.h"
#include "driver/study/reference.h"
#include "driver/study/table.h"
#include "driver/study/timing.h"

#include <stdio.h>

/* Smaller grids would hold no flow to speak of. */
static const double LEAST_SCALE = 0.25;

static const Json *rules(Context *context, const char *key) {
    return json_get(convention(context, "race"), key);
}

/* Each is a scheme, and perhaps settings after commas. */
static Strings entrants_of(Context *context) {
    Strings entrants = option_list(context, OPT_SCHEMES, "");
    EACH_JSON (entrant, context->option[OPT_SCHEMES] ? NULL : rules(context, "entrants"))
        *PUSH(context->arena, entrants) = entrant.text;
    return entrants;
}

static Model *model_of(Context *context, const Json *flow, const char *entrant, double cells) {
    Request request = request_from_options(context, json_text(flow, "case"));
    request.settings = split_list(context, json_text(flow, "settings"));
    Strings words = split_list(context, entrant);
    for (int n = 1; n < words.count; n++) *PUSH(context->arena, request.settings) = words.items[n];
    EACH (setting, context->settings) *PUSH(context->arena, request.settings) = *setting;
    request.scheme = words.items[0];
    request.cells = FORMAT(context, "%.0f", cells);
    request.lenient = true;
    return compile_model(context, request);
}

Races plan_races(Context *context, double scale) {
    Races races = {0};
    Strings entrants = entrants_of(context);
    EACH_JSON (flow, rules(context, "flows")) {
        const Json *sizes = json_get(flow.value, "cells");
        Race race = {.title = json_text(flow.value, "title"), .sizes = json_count(sizes)};
        for (int series = 0; series < entrants.count; series++)
            for (int size = 0; size < race.sizes; size++) {
                double cells = fmax(scale, LEAST_SCALE) * json_as_number(json_at(sizes, size));
                Trial trial = {.model = model_of(context, flow.value, entrants.items[series], cells),
                               .label = entrants.items[series],
                               .series = series,
                               .size = size};
                partition_model(context, trial.model);
                *PUSH(context->arena, race.trials) = trial;
            }
        *PUSH(context->arena, races) = race;
    }
    return races;
}

static const char *error_key(Context *context) {
    return FORMAT(context, "l1_%s", json_as_text(convention(context, "main_field")));
}

static void run_trial(Context *context, const Race *race, Trial *trial, const char *folder) {
    const Model *model = trial->model;
    trial->folder = FORMAT(context, "%s/.bench-run", folder);
    int status =
        run_solver(context, model, (Launch){.folder = trial->folder, .overwrite = true, .silent = true});
    Json *summary = keep(context, json_read(FORMAT(context, "%s/summary.json", trial->folder)));
    if ((status && status != EXIT_UNPHYSICAL) || !strcmp(json_text(summary, "status"), "stopped"))
        fail(context, status ? status : EXIT_FAILED, "a benchmark run did not finish");
    if (!status) settle_time(context, model, trial->folder, summary);
    json_set_text(trial->row, "flow", race->title);
    json_set_text(trial->row, "scheme", trial->label);
    json_set_text(trial->row, "grid", cells_text(context, model->cells, model->program.graph.dimension));
    Strings copied = WORDS(context, "status", "steps", "seconds", "repeats");
    EACH (key, copied) json_set(trial->row, *key, json_clone(json_get(summary, *key)));
    measure_trial(context, TRUTH_OF_CASE, race->trials, trial, summary);
    remove_tree(trial->folder);
}

/* On the straight line, in logarithms, through the two runs around that error. Beyond all runs, the nearest
 * is a bound. */
static double seconds_at(const Curve *curve, double error) {
    int64_t n = 0;
    while (n < curve->count && !(curve->y[n] <= error)) n++;
    if (n == 0 || n == curve->count) return curve->x[n ? n - 1 : 0];
    double share = log(error / curve->y[n - 1]) / log(curve->y[n] / curve->y[n - 1]);
    return curve->x[n - 1] * pow(curve->x[n] / curve->x[n - 1], share);
}

static const char *bound_of(const Curve *curve, double error) {
    for (int64_t n = 0; n < curve->count; n++)
        if (curve->y[n] <= error) return n ? "" : "or sooner";
    return "or later";
}

/* The error to reach is that of the baseline, or else of the first entrant, on its second finest grid. */
static void add_standings(Context *context, const Chart *chart, Json *standings) {
    const Curve *baseline = chart->curves.items;
    EACH (curve, chart->curves)
        if (!strcmp(curve->label, json_as_text(rules(context, "baseline")))) baseline = curve;
    double error = baseline->y[baseline->count - 2];
    EACH (curve, chart->curves) {
        Json *row = json_new_object();
        json_set_text(row, "flow", chart->title);
        json_set_text(row, "scheme", curve->label);
        json_set_number(row, "error", error);
        json_set_number(row, "seconds", seconds_at(curve, error));
        json_set_number(row, "speedup", seconds_at(baseline, error) / seconds_at(curve, error));
        json_set_text(row, "bound", bound_of(curve, error));
        json_append(standings, row);
    }
}

static Chart run_race(Context *context, const Race *race, const char *folder, Json *runs) {
    Chart chart = {.title = race->title,
                   .x_label = "time to solution (s)",
                   .y_label = FORMAT(context, "L1 error of %s",
                                     field_label(context, json_as_text(convention(context, "main_field")))),
                   .log_x = true,
                   .log_y = true};
    EACH (trial, race->trials)
        if (!trial->size) add_curve(context, &chart, trial->label, STROKE_POINTS, trial->series, race->sizes);
    /* Size by size, so that a slow minute does not fall on one entrant. */
    for (int size = 0; size < race->sizes; size++) {
        say(context, "%s, grid %d of %d", race->title, size + 1, race->sizes);
        EACH (trial, race->trials) {
            if (trial->size != size) continue;
            trial->row = json_new_object();
            json_append(runs, trial->row);
            run_trial(context, race, trial, folder);
            chart.curves.items[trial->series].x[size] = json_number(trial->row, "seconds", NAN);
            chart.curves.items[trial->series].y[size] = json_number(trial->row, error_key(context), NAN);
        }
    }
    return chart;
}

void run_races(Context *context, Races races, const char *folder, Json *document) {
    static const Column columns[] = {
        {"flow", "flow", NULL},          {"scheme", "scheme", NULL},
        {"error", "L1 error", "%.2e"},   {"seconds", "seconds to reach it", "%.3g"},
        {"speedup", "speed-up", "%.3g"}, {"bound", "", NULL}};
    Json *runs = json_set(document, "runs", json_new_array());
    Json *standings = json_set(document, "at_equal_error", json_new_array());
    Figure figure = {.title = "error against time to solution", .columns = 2};
    EACH (race, races) {
        Chart chart = run_race(context, race, folder, runs);
        add_standings(context, &chart, standings);
        *PUSH(context->arena, figure.charts) = chart;
    }
    putchar('\n');
    print_table(context, standings, columns, COUNT(columns));
    draw_figure(context, &figure, figure_path(context, FORMAT(context, "%s/bench", folder)));
}
