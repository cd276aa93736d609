#include "driver/study/race.h"

#include "driver/build/conventions.h"
#include "driver/figure/picture.h"
#include "driver/study/reference.h"
#include "driver/study/table.h"
#include "driver/study/timing.h"

#include <stdio.h>

/* Smaller grids would hold no flow to speak of. */
static const double LEAST_SCALE = 0.25;

static const cJSON *rules(Context *context, const char *key) {
    return json_get(convention(context, "race"), key);
}

/* Each is a scheme, and perhaps settings after commas. */
static Strings entrants_of(Context *context) {
    Strings entrants = option_list(context, OPT_SCHEMES, "");
    const cJSON *entrant;
    cJSON_ArrayForEach (entrant, (context->option[OPT_SCHEMES] ? NULL : rules(context, "entrants")))
        *PUSH(context->arena, entrants) = entrant->valuestring;
    return entrants;
}

static Model *model_of(Context *context, const cJSON *flow, const char *entrant, double cells) {
    Request request = request_from_options(context, json_string(flow, "case"));
    request.settings = split_list(context, json_string(flow, "settings"));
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
    const cJSON *flow;
    cJSON_ArrayForEach (flow, rules(context, "flows")) {
        const cJSON *sizes = json_get(flow, "cells");
        Race race = {.title = json_string(flow, "title"), .sizes = cJSON_GetArraySize(sizes)};
        for (int series = 0; series < entrants.count; series++)
            for (int size = 0; size < race.sizes; size++) {
                double cells = fmax(scale, LEAST_SCALE) * cJSON_GetArrayItem(sizes, size)->valuedouble;
                Trial trial = {.model = model_of(context, flow, entrants.items[series], cells),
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
    return FORMAT(context, "l1_%s", convention(context, "main_field")->valuestring);
}

static void run_trial(Context *context, const Race *race, Trial *trial, const char *folder) {
    const Model *model = trial->model;
    trial->folder = FORMAT(context, "%s/.bench-run", folder);
    int status =
        run_solver(context, model, (Launch){.folder = trial->folder, .overwrite = true, .silent = true});
    cJSON *summary = keep(context, json_read(FORMAT(context, "%s/summary.json", trial->folder)));
    if ((status && status != EXIT_UNPHYSICAL) || !strcmp(json_string(summary, "status"), "stopped"))
        fail(context, status ? status : EXIT_FAILED, "a benchmark run did not finish");
    if (!status) settle_time(context, model, trial->folder, summary);
    cJSON_AddStringToObject(trial->row, "flow", race->title);
    cJSON_AddStringToObject(trial->row, "scheme", trial->label);
    cJSON_AddStringToObject(trial->row, "grid",
                            cells_text(context, model->cells, model->program.graph.dimension));
    Strings copied = WORDS(context, "status", "steps", "seconds", "repeats");
    EACH (key, copied) json_set(trial->row, *key, cJSON_Duplicate(json_get(summary, *key), 1));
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
static void add_standings(Context *context, const Chart *chart, cJSON *standings) {
    const Curve *baseline = chart->curves.items;
    EACH (curve, chart->curves)
        if (!strcmp(curve->label, rules(context, "baseline")->valuestring)) baseline = curve;
    double error = baseline->y[baseline->count - 2];
    EACH (curve, chart->curves) {
        cJSON *row = cJSON_CreateObject();
        cJSON_AddStringToObject(row, "flow", chart->title);
        cJSON_AddStringToObject(row, "scheme", curve->label);
        cJSON_AddNumberToObject(row, "error", error);
        cJSON_AddNumberToObject(row, "seconds", seconds_at(curve, error));
        cJSON_AddNumberToObject(row, "speedup", seconds_at(baseline, error) / seconds_at(curve, error));
        cJSON_AddStringToObject(row, "bound", bound_of(curve, error));
        cJSON_AddItemToArray(standings, row);
    }
}

static Chart run_race(Context *context, const Race *race, const char *folder, cJSON *runs) {
    Chart chart = {.title = race->title,
                   .x_label = "time to solution (s)",
                   .y_label = FORMAT(context, "L1 error of %s",
                                     field_label(context, convention(context, "main_field")->valuestring)),
                   .log_x = true,
                   .log_y = true};
    EACH (trial, race->trials)
        if (!trial->size) add_curve(context, &chart, trial->label, STROKE_POINTS, trial->series, race->sizes);
    /* Size by size, so that a slow minute does not fall on one entrant. */
    for (int size = 0; size < race->sizes; size++) {
        say(context, "%s, grid %d of %d", race->title, size + 1, race->sizes);
        EACH (trial, race->trials) {
            if (trial->size != size) continue;
            trial->row = cJSON_CreateObject();
            cJSON_AddItemToArray(runs, trial->row);
            run_trial(context, race, trial, folder);
            chart.curves.items[trial->series].x[size] = json_number(trial->row, "seconds", NAN);
            chart.curves.items[trial->series].y[size] = json_number(trial->row, error_key(context), NAN);
        }
    }
    return chart;
}

void run_races(Context *context, Races races, const char *folder, cJSON *document) {
    static const Column columns[] = {
        {"flow", "flow", NULL},          {"scheme", "scheme", NULL},
        {"error", "L1 error", "%.2e"},   {"seconds", "seconds to reach it", "%.3g"},
        {"speedup", "speed-up", "%.3g"}, {"bound", "", NULL}};
    cJSON *runs = cJSON_AddArrayToObject(document, "runs");
    cJSON *standings = cJSON_AddArrayToObject(document, "at_equal_error");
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
