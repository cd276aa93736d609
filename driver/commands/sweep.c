/* The `sweep` command: a run for each point of a table of settings, and one table of their results. */
#include "driver/study/sweep.h"
#include "driver/commands/commands.h"
#include "driver/figure/columns.h"
#include "driver/figure/figure.h"
#include "driver/solver/launch.h"
#include "driver/study/table.h"
#include "support/typed.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Sweep sweep;
    const char *case_name, *scheme_label, *folder;
    const char **starts; /* each point's `shared_start` */
    Strings shown;       /* columns of the history */
    Json *rows;
    int point; /* the one at hand */
    int failures;
} Sweeping;

static Request request_at(Context *context, const Sweeping *s) {
    Request request = request_from_options(context, context->operands.items[0]);
    Strings own = settings_at(context, &s->sweep, s->point, 0);
    EACH (setting, own) *PUSH(context->arena, request.settings) = *setting;
    return request;
}

static void choose_shown(Context *context, Sweeping *s, const Manifest *manifest) {
    Strings known = {0};
    Strings usual = {0};
    EACH_JSON (name, manifest->history) *PUSH(context->arena, known) = name.text;
    EACH_JSON (name, manifest->reports) *PUSH(context->arena, known) = name.text;
    EACH_JSON (name, manifest->main_columns) *PUSH(context->arena, usual) = name.text;
    s->shown = option_list(context, OPT_HISTORY, text_join(context->arena, usual, ","));
    EACH (name, s->shown)
        if (!strings_contain(known, *name))
            fail(context, EXIT_BAD_INPUT, "--history: there is no column '%s'%s", *name,
                 text_suggestion(context->arena, *name, known));
}

static void trace_point(Context *context, void *data) {
    Sweeping *s = data;
    const Model *model = trace_model(context, request_at(context, s));
    s->starts[s->point] = arena_format(context->lasting, "%s", model->manifest.shared_start);
}

/* Traces every point, so that bad input is refused before anything runs. */
static void plan_sweep(Context *context, Sweeping *s) {
    const Manifest *first = &trace_model(context, request_at(context, s))->manifest;
    s->case_name = first->case_name;
    s->scheme_label = first->scheme_label;
    choose_shown(context, s, first);
    figure_path(context, "");
    s->starts = NEW(context->arena, const char *, s->sweep.count);
    for (s->point = 0; s->point < s->sweep.count; s->point++) with_scratch(context, trace_point, s);
}

static bool has_answer(const Json *row) { return !strcmp(json_text(row, "status"), "ok"); }

/* The folder of the run whose answer this one starts from, or "". */
static const char *warm_start(const Context *context, const Sweeping *s) {
    int neighbour = neighbour_of(&s->sweep, s->point);
    const char *start = s->starts[s->point];
    if (context->option[OPT_COLD] || neighbour < 0 || !*start) return "";
    const Json *row = json_at(s->rows, neighbour);
    return has_answer(row) && !strcmp(start, s->starts[neighbour]) ? json_text(row, "folder") : "";
}

/* Its number keeps apart two values that differ only in characters that a folder's name does not take. */
static const char *name_of_point(Context *context, const Sweeping *s) {
    const char *settings = text_join(context->arena, settings_at(context, &s->sweep, s->point, 0), "-");
    char *name = FORMAT(context, "%d-%.200s", s->point + 1, settings);
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("_-.", *c)) *c = '_';
    return name;
}

/* A swept setting may have the name of a result. */
static const char *key_of_axis(Context *context, const SweepAxis *axis, const Json *results) {
    return json_get(results, axis->key) ? FORMAT(context, "param_%s", axis->key) : axis->key;
}

static Json *results_in(Context *context, const char *folder, const Json *summary) {
    static const char *const copied[] = {"status", "steps", "time", "seconds"};
    Json *results = keep(context, json_new_object());
    for (int n = 0; n < COUNT(copied); n++)
        json_set(results, copied[n], json_clone(json_get(summary, copied[n])));
    json_set_number(results, "warnings", json_count(json_get(summary, "warnings")));
    Columns history = read_columns(context, folder, "history.csv");
    Strings of_steps = WORDS(context, "step", "time", "dt");
    EACH (name, history.names)
        if (history.rows && !strings_contain(of_steps, *name))
            json_set_number(results, *name, column_named(context, &history, *name)[history.rows - 1]);
    return results;
}

static void add_sweep_row(Context *context, Sweeping *s, const Json *results) {
    Json *row = json_new_object();
    json_append(s->rows, row);
    EACH (axis, s->sweep.axes) {
        const char *value = axis->values.items[index_along(axis, s->point)];
        double number = typed_number(value);
        json_set(row, key_of_axis(context, axis, results),
                 isnan(number) ? json_new_text(value) : json_new_number(number));
    }
    EACH_JSON (result, results) json_set(row, result.key, json_clone(result.value));
    s->failures += !has_answer(row);
}

/* After each run, so that a sweep that is cut short keeps its table. */
static void save_sweep(Context *context, const Sweeping *s) {
    Json *document = keep(context, json_new_object());
    json_set_number(document, "format_version", FS_FORMAT_VERSION);
    json_set_text(document, "case", s->case_name);
    json_set(document, "rows", json_clone(s->rows));
    write_json(context, FORMAT(context, "%s/sweep.json", s->folder), document);
    write_text(context, FORMAT(context, "%s/sweep.csv", s->folder), table_csv(context, s->rows));
}

static void run_point(Context *context, void *data) {
    Sweeping *s = data;
    Request request = request_at(context, s);
    const char *name = name_of_point(context, s);
    const char *folder = FORMAT(context, "%s/%s", s->folder, name);
    const char *start = warm_start(context, s);
    if (*start) request.start = FORMAT(context, "%s/%s/final.h5", s->folder, start);
    say(context, "running %s", text_join(context->arena, settings_at(context, &s->sweep, s->point, 0), ", "));
    Launch launch = {.folder = folder, .overwrite = context->option[OPT_OVERWRITE] != NULL, .silent = true};
    int status = run_solver(context, compile_model(context, request), launch);
    const Json *summary = keep(context, json_read(FORMAT(context, "%s/summary.json", folder)));
    const char *ending = status == EXIT_UNPHYSICAL ? "unphysical" : status ? "unsettled" : "ok";
    if (status == EXIT_BAD_INPUT || strcmp(json_text(summary, "status"), ending) != 0)
        fail(context, status ? status : EXIT_FAILED, "the run in %s did not finish, so the sweep ends here",
             folder);
    Json *results = results_in(context, folder, summary);
    json_set_text(results, "folder", name);
    json_set_text(results, "started_from", start);
    add_sweep_row(context, s, results);
    save_sweep(context, s);
}

static void print_sweep(Context *context, const Sweeping *s) {
    LIST(Column) columns = {0};
    EACH_JSON (cell, json_at(s->rows, 0))
        if (cell.index < s->sweep.axes.count)
            *PUSH(context->arena, columns) = (Column){cell.key, cell.key, "%g"};
    *PUSH(context->arena, columns) = (Column){"status", "status", NULL};
    EACH (name, s->shown) *PUSH(context->arena, columns) = (Column){*name, *name, "%#.5g"};
    *PUSH(context->arena, columns) = (Column){"steps", "steps", "%.0f"};
    *PUSH(context->arena, columns) = (Column){"seconds", "seconds", "%.3g"};
    print_table(context, s->rows, columns.items, columns.count);
    printf("\ntable in %s/sweep.csv\n", s->folder);
}

/* A curve along the first axis for each point of the others. Values that are words stand at 1, 2, 3 and so
 * on. */
static Chart chart_of(Context *context, const Sweeping *s, const char *name) {
    const SweepAxis *axis = s->sweep.axes.items;
    bool has_words = false;
    EACH (value, axis->values) has_words |= isnan(typed_number(*value)) != 0;
    const char *words = FORMAT(context, "%s: %s", axis->key, text_join(context->arena, axis->values, ", "));
    Chart chart = {.x_label = has_words ? words : axis->key, .y_label = name};
    for (int first = 0; first < s->sweep.count; first += axis->values.count) {
        const char *others = text_join(context->arena, settings_at(context, &s->sweep, first, 1), ", ");
        const char *label = *others ? text_replace(context->arena, others, "=", " = ") : s->scheme_label;
        Curve *curve =
            add_curve(context, &chart, label, STROKE_POINTS, chart.curves.count, axis->values.count);
        for (int n = 0; n < axis->values.count; n++) {
            const Json *row = json_at(s->rows, first + n);
            curve->x[n] = has_words ? n + 1 : typed_number(axis->values.items[n]);
            curve->y[n] = has_answer(row) ? json_number(row, name, NAN) : (double)NAN;
        }
    }
    return chart;
}

static void draw_sweep(Context *context, const Sweeping *s) {
    Figure figure = {.title = s->case_name, .columns = min_int(s->shown.count, 3)};
    EACH (name, s->shown) {
        Chart chart = chart_of(context, s, *name);
        *PUSH(context->arena, figure.charts) = chart;
    }
    draw_figure(context, &figure, figure_path(context, FORMAT(context, "%s/sweep", s->folder)));
}

int command_sweep(Context *context) {
    Sweeping s = {.sweep = read_sweep(context), .rows = keep(context, json_new_array())};
    plan_sweep(context, &s);
    s.folder = results_folder(context, FORMAT(context, "sweep-%s", s.case_name), "sweep.csv sweep.json");
    for (s.point = 0; s.point < s.sweep.count; s.point++) with_scratch(context, run_point, &s);
    print_sweep(context, &s);
    draw_sweep(context, &s);
    if (s.failures)
        fail(context, EXIT_FAILED, "%d of the %d runs have no answer, and are not in the figure", s.failures,
             s.sweep.count);
    return 0;
}
