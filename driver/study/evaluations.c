#include "driver/study/evaluations.h"

#include "driver/solver/launch.h"
#include "support/typed.h"

#include <string.h>

enum { USUAL_EVALUATIONS = 50 };

static void read_bound(Search *s, const char *text) {
    Context *context = s->context;
    Span name, range;
    const char *colon = typed_setting(text, &name, &range) ? strchr(range.start, ':') : NULL;
    if (!colon) fail(context, EXIT_BAD_INPUT, "--bounds %s: a range is written NAME=LOW:HIGH", text);
    EACH (unknown, s->unknowns) {
        if (strcmp(unknown->name, FORMAT(context, "%.*s", name.length, name.start)) != 0) continue;
        if (colon > range.start)
            unknown->low = option_number(context, OPT_BOUNDS,
                                         FORMAT(context, "%.*s", (int)(colon - range.start), range.start));
        if (colon[1]) unknown->high = option_number(context, OPT_BOUNDS, colon + 1);
        double start = json_as_number(unknown->value);
        if (!(unknown->low < unknown->high))
            fail(context, EXIT_BAD_INPUT, "--bounds %s: LOW must be below HIGH", text);
        if (start < unknown->low || start > unknown->high)
            fail(context, EXIT_BAD_INPUT,
                 "--bounds %s: the search would start outside, at %g; give --set %s=VALUE", text, start,
                 unknown->name);
        if (isfinite(unknown->high - unknown->low)) unknown->size = unknown->high - unknown->low;
        return;
    }
    fail(context, EXIT_BAD_INPUT, "--bounds %s: --wrt does not name that", text);
}

static void find_unknowns(Search *s) {
    const Manifest *manifest = &s->model->manifest;
    EACH_JSON (input, json_get(manifest->gradient, "inputs")) {
        const char *name = json_text(input.value, "name");
        Json *value = json_get(manifest->params, name) ? json_get(manifest->params, name)
                                                       : json_get(manifest->values, name);
        if (!value)
            fail(s->context, EXIT_BAD_INPUT,
                 "optimize takes params, and not '%s'; write the initial state with some", name);
        *PUSH(s->context->arena, s->unknowns) = (Unknown){
            name, value, -INFINITY, INFINITY, json_as_number(value) != 0 ? fabs(json_as_number(value)) : 1,
            0};
    }
    Strings bounds = option_list(s->context, OPT_BOUNDS, "");
    EACH (bound, bounds) read_bound(s, *bound);
    s->given_overrides = json_count(manifest->overrides);
}

Search new_search(Context *context, Model *model) {
    Search s = {.context = context, .model = model, .rows = keep(context, json_new_array())};
    s.most = option_count(context, OPT_EVALUATIONS, 1 << 20, USUAL_EVALUATIONS);
    find_unknowns(&s);
    return s;
}

Point new_point(const Search *s, const Point *like) {
    ptrdiff_t count = s->unknowns.count;
    double *numbers = NEW(s->context->arena, double, 2 * count);
    if (like) memcpy(numbers, like->at, (size_t)count * sizeof *numbers);
    return (Point){.at = numbers, .gradient = numbers + count};
}

int run_at(Search *s, Point *point) {
    Context *context = s->context;
    Json *overrides = s->model->manifest.overrides;
    json_truncate(overrides, s->given_overrides);
    for (int n = 0; n < s->unknowns.count; n++) {
        const Unknown *unknown = &s->unknowns.items[n];
        json_change_number(unknown->value, point->at[n]);
        json_append(overrides, json_new_text(FORMAT(context, "%s=%s", unknown->name,
                                                    text_number(context->arena, point->at[n]))));
    }
    int status = run_solver(
        context, s->model,
        (Launch){.folder = s->run, .overwrite = true, .silent = true, .mute = json_count(s->rows) > 0});
    const Json *found = keep(context, json_read(FORMAT(context, "%s/gradient.json", s->run)));
    const Json *summary = keep(context, json_read(FORMAT(context, "%s/summary.json", s->run)));
    s->was_stopped =
        !strcmp(json_text(found, "status"), "stopped") || !strcmp(json_text(summary, "status"), "stopped");
    point->value = status ? (double)NAN : json_number(found, "value", NAN);
    for (int n = 0; n < s->unknowns.count && !status; n++)
        point->gradient[n] = json_number(json_get(found, "gradient"), s->unknowns.items[n].name, NAN);
    s->last = *point;
    return status;
}

double free_derivative(const Search *s, const Point *point, int n) {
    const Unknown *unknown = &s->unknowns.items[n];
    double room = point->gradient[n] > 0 ? point->at[n] - unknown->low : unknown->high - point->at[n];
    return room > 1e-9 * unknown->size ? point->gradient[n] : 0;
}

double slope_at(const Search *s, const Point *point) {
    double slope = 0;
    for (int n = 0; n < s->unknowns.count; n++)
        slope = hypot(slope, free_derivative(s, point, n) * s->unknowns.items[n].size);
    return slope;
}

void note_point(Search *s, Point point) {
    Json *row = json_new_object();
    Text line = {.arena = s->context->arena};
    json_append(s->rows, row);
    json_set_number(row, "evaluation", json_count(s->rows));
    json_set_number(row, "value", point.value);
    json_set_number(row, "slope", isnan(point.value) ? (double)NAN : slope_at(s, &point));
    for (int n = 0; n < s->unknowns.count; n++) {
        const char *name = s->unknowns.items[n].name;
        json_set_number(row, json_get(row, name) ? FORMAT(s->context, "param_%s", name) : name, point.at[n]);
        text_print(&line, "  %s = %.6g", name, point.at[n]);
    }
    say(s->context, "%3d  %s = %.6e%s", json_count(s->rows), s->context->option[OPT_MINIMIZE], point.value,
        line.data);
    *PUSH(s->context->arena, s->points) = point;
    s->failures += isnan(point.value) != 0;
    for (int n = 0; n < s->unknowns.count; n++)
        s->unknowns.items[n].steepest = fmax(s->unknowns.items[n].steepest, fabs(point.gradient[n]));
    if (!s->best.at || point.value < s->best.value) s->best = point;
}

bool may_evaluate(const Search *s) { return !s->was_stopped && json_count(s->rows) < s->most; }
