#include "driver/study/search.h"

#include "driver/solver/launch.h"
#include "support/typed.h"

#include <nlopt.h>
#include <string.h>

/* A search has stalled after so many evaluations that gain next to nothing. */
enum { USUAL_EVALUATIONS = 50, STALLED = 4 };

/* The search ends where the slope has fallen to the first share of what it was. If it can go no further
 * before that, the second will do. */
static const double FLAT = 1e-5;
static const double FLAT_ENOUGH = 1e-2;

/* Next to nothing, as a share of the gain so far. */
static const double IDLE_GAIN = 1e-3;

/* Lengths in the unknowns' sizes. */
static const double FIRST_STEP = 0.1;
static const double NEAR = 0.02;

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
            name, value, -INFINITY, INFINITY, json_as_number(value) != 0 ? fabs(json_as_number(value)) : 1};
    }
    Strings bounds = option_list(s->context, OPT_BOUNDS, "");
    EACH (bound, bounds) read_bound(s, *bound);
    s->given_overrides = json_count(manifest->overrides);
}

/* Returns the solver's status. The value stays NaN if the run fails. */
static int run_at(Search *s, Point *point) {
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
    for (int n = 0; n < s->unknowns.count && !status; n++) {
        const Unknown *unknown = &s->unknowns.items[n];
        double slope = json_number(json_get(found, "gradient"), unknown->name, NAN);
        double room = slope > 0 ? point->at[n] - unknown->low : unknown->high - point->at[n];
        point->gradient[n] = slope;
        point->free[n] = room > 1e-9 * unknown->size ? slope * unknown->size : 0;
        point->slope = hypot(point->slope, point->free[n]);
    }
    s->last = *point;
    return status;
}

static Point new_point(const Search *s) {
    ptrdiff_t count = s->unknowns.count;
    double *numbers = NEW(s->context->arena, double, 3 * count);
    return (Point){.at = numbers, .gradient = numbers + count, .free = numbers + 2 * count};
}

/* The least slope between the best point and one near it. At a kink, as where a wall crosses a cell, no
 * single gradient is small, but those of its two sides oppose each other. */
static double slope_near_best(const Search *s) {
    double least = s->best.slope;
    EACH (point, s->points) {
        double distance = 0;
        double along = 0;
        double square = 0;
        for (int n = 0; n < s->unknowns.count; n++) {
            double change = point->free[n] - s->best.free[n];
            distance = hypot(distance, (point->at[n] - s->best.at[n]) / s->unknowns.items[n].size);
            along -= s->best.free[n] * change;
            square += change * change;
        }
        if (distance > NEAR || isnan(point->value) || along <= 0) continue;
        double share = fmin(along / square, 1);
        least =
            fmin(least, sqrt(fmax(s->best.slope * s->best.slope - share * (2 * along - share * square), 0)));
    }
    return least;
}

static bool has_converged(const Search *s, bool has_stalled) {
    return s->best.slope <= FLAT * s->first.slope ||
           (has_stalled && slope_near_best(s) <= FLAT_ENOUGH * s->first.slope);
}

static void note_point(Search *s, Point point) {
    Json *row = json_new_object();
    Text line = {.arena = s->context->arena};
    json_append(s->rows, row);
    json_set_number(row, "evaluation", json_count(s->rows));
    json_set_number(row, "value", point.value);
    json_set_number(row, "slope", isnan(point.value) ? (double)NAN : point.slope);
    for (int n = 0; n < s->unknowns.count; n++) {
        const char *name = s->unknowns.items[n].name;
        json_set_number(row, json_get(row, name) ? FORMAT(s->context, "param_%s", name) : name, point.at[n]);
        text_print(&line, "  %s = %.6g", name, point.at[n]);
    }
    say(s->context, "%3d  %s = %.6e%s", json_count(s->rows), s->context->option[OPT_MINIMIZE], point.value,
        line.data);
    *PUSH(s->context->arena, s->points) = point;
    s->failures += isnan(point.value) != 0;
    s->idle = s->best.value - point.value > IDLE_GAIN * (s->first.value - s->best.value) ? 0 : s->idle + 1;
    if (!s->best.at || point.value < s->best.value) s->best = point;
}

/* NLopt sees the unknowns over their sizes, and a value that starts from 0. A failed run is a high plateau.
 */
static double scaled_value(unsigned count, const double *x, double *gradient, void *data) {
    Search *s = data;
    /* A line search does not look for the order to stop. */
    if (nlopt_get_force_stop(s->optimizer)) return FIRST_STEP;
    Point point = new_point(s);
    bool is_first = true;
    for (unsigned n = 0; n < count; n++) {
        const Unknown *unknown = &s->unknowns.items[n];
        point.at[n] = fmin(fmax(s->first.at[n] + x[n] * unknown->size, unknown->low), unknown->high);
        is_first &= x[n] == 0;
    }
    if (is_first) {
        point = s->first;
    } else {
        run_at(s, &point);
        note_point(s, point);
    }
    double unit = s->first.slope / FIRST_STEP;
    for (unsigned n = 0; gradient && n < count; n++)
        gradient[n] = point.gradient[n] * s->unknowns.items[n].size / unit;
    if (s->was_stopped || has_converged(s, s->idle >= STALLED) || s->idle > 3 * STALLED ||
        json_count(s->rows) >= s->most)
        nlopt_force_stop(s->optimizer);
    return isnan(point.value) ? FIRST_STEP : (point.value - s->first.value) / unit;
}

static void descend(Search *s) {
    int count = s->unknowns.count;
    double *x = NEW(s->context->arena, double, 3 * count);
    double *low = x + count;
    double *high = low + count;
    for (int n = 0; n < count; n++) {
        const Unknown *unknown = &s->unknowns.items[n];
        low[n] = (unknown->low - s->first.at[n]) / unknown->size;
        high[n] = (unknown->high - s->first.at[n]) / unknown->size;
    }
    double least = 0;
    s->optimizer = nlopt_create(NLOPT_LD_LBFGS, (unsigned)count);
    if (!s->optimizer) fail(s->context, EXIT_FAILED, "this NLopt has no L-BFGS");
    nlopt_set_lower_bounds(s->optimizer, low);
    nlopt_set_upper_bounds(s->optimizer, high);
    nlopt_set_xtol_abs1(s->optimizer, 1e-7);
    nlopt_set_vector_storage(s->optimizer, 20);
    nlopt_set_min_objective(s->optimizer, scaled_value, s);
    nlopt_optimize(s->optimizer, x, &least);
    nlopt_destroy(s->optimizer);
}

/* Why the search has not converged, or NULL. */
static const char *shortfall(const Search *s) {
    Context *context = s->context;
    bool ran_out = json_count(s->rows) >= s->most;
    bool is_level = true;
    for (int n = 0; n < s->unknowns.count; n++) is_level &= s->first.gradient[n] == 0;
    if (is_level)
        return "every derivative is 0 at the start; the result does not depend smoothly on these params, or "
               "is at a level point";
    if (has_converged(s, s->idle >= STALLED || !(ran_out || s->was_stopped))) return NULL;
    const char *cause = s->was_stopped ? "it was stopped"
                        : ran_out      ? "it ran out of evaluations; raise --evaluations"
                        : s->failures  ? "runs failed on the way; narrow --bounds"
                                       : "no step downhill was found, so the result may be rough here; try "
                                         "gradient --check, or more cells";
    return FORMAT(context, "%s. The slope is still %.2g of what it was", cause,
                  s->best.slope / s->first.slope);
}

Search new_search(Context *context, Model *model) {
    Search s = {.context = context, .model = model, .rows = keep(context, json_new_array())};
    s.most = option_count(context, OPT_EVALUATIONS, 1 << 20, USUAL_EVALUATIONS);
    find_unknowns(&s);
    return s;
}

const char *run_search(Search *s, const char *run) {
    s->run = run;
    s->first = new_point(s);
    for (int n = 0; n < s->unknowns.count; n++) s->first.at[n] = json_as_number(s->unknowns.items[n].value);
    int status = run_at(s, &s->first);
    if (status) fail(s->context, status, "the run at the starting point failed");
    note_point(s, s->first);
    if (s->first.slope > 0 && s->most > 1) descend(s);
    const char *fault = shortfall(s);
    Point again = new_point(s);
    again.at = s->best.at;
    if (s->last.at != s->best.at && !s->was_stopped) run_at(s, &again);
    return fault;
}
