#include "driver/study/search.h"

#include "driver/study/scaling.h"

#include <nlopt.h>

/* A descent has stalled after so many evaluations that gain next to nothing. */
enum { STALLED = 4 };

/* A descent ends where the slope has fallen to the first share of what it was. If it can go no further before
 * that, the second will do. */
static const double FLAT = 1e-5;
static const double FLAT_ENOUGH = 1e-2;

/* The slope may be all one unknown's. So each derivative must also fall to this share of its own largest. */
static const double SETTLED = 1e-3;

/* Next to nothing, as a share of the gain so far. */
static const double IDLE_GAIN = 1e-3;

/* Lengths in the unknowns' sizes. */
static const double FIRST_STEP = 0.1;
static const double NEAR = 0.02;
static const double LEAST_MOVE = 1e-5;

/* One run of the optimizer, in which the unknowns keep their sizes. */
typedef struct {
    Search *search;
    Point start;
    double start_slope;
    int idle; /* evaluations since the last that gained */
    nlopt_opt optimizer;
    nlopt_result status;
} Descent;

static bool is_near_best(const Search *s, const Point *point) {
    double distance = 0;
    for (int n = 0; n < s->unknowns.count; n++)
        distance = hypot(distance, (point->at[n] - s->best.at[n]) / s->unknowns.items[n].size);
    return distance <= NEAR && !isnan(point->value);
}

/* The least slope between the best point and one near it. At a kink, as where a wall crosses a cell, no
 * single gradient is small, but those of its two sides oppose each other. */
static double slope_near_best(const Search *s) {
    const double slope = slope_at(s, &s->best);
    double least = slope;
    EACH (point, s->points) {
        double along = 0;
        double square = 0;
        for (int n = 0; n < s->unknowns.count; n++) {
            double own = free_derivative(s, &s->best, n) * s->unknowns.items[n].size;
            double change = free_derivative(s, point, n) * s->unknowns.items[n].size - own;
            along -= own * change;
            square += change * change;
        }
        if (!is_near_best(s, point) || along <= 0) continue;
        double share = fmin(along / square, 1);
        least = fmin(least, sqrt(fmax(slope * slope - share * (2 * along - share * square), 0)));
    }
    return least;
}

/* NLopt ends by itself when its steps become tiny, or when its line search finds nothing lower. */
static bool has_stalled(const Descent *d) {
    return d->idle >= STALLED || (d->status && d->status != NLOPT_FORCED_STOP);
}

static bool is_flat(const Descent *d) {
    const Search *s = d->search;
    return slope_at(s, &s->best) <= FLAT * d->start_slope ||
           (has_stalled(d) && slope_near_best(s) <= FLAT_ENOUGH * d->start_slope);
}

/* At a kink, the derivative only changes its sign. */
static bool has_settled(const Search *s, int n) {
    double derivative = free_derivative(s, &s->best, n);
    EACH (point, s->points) {
        bool has_moved = fabs(point->at[n] - s->best.at[n]) > LEAST_MOVE * s->unknowns.items[n].size;
        if (has_moved && is_near_best(s, point) && point->gradient[n] * derivative < 0) return true;
    }
    return fabs(derivative) <= SETTLED * s->unknowns.items[n].steepest;
}

/* Returns the first that has not, or NULL. */
static const Unknown *unsettled(const Search *s, const bool *is_at_minimum) {
    for (int n = 0; n < s->unknowns.count && s->unknowns.count > 1; n++)
        if (!has_settled(s, n) && !(is_at_minimum && is_at_minimum[n])) return &s->unknowns.items[n];
    return NULL;
}

static Point evaluate(Descent *d, const double *x) {
    Search *s = d->search;
    Point point = new_point(s, NULL);
    bool is_start = true;
    for (int n = 0; n < s->unknowns.count; n++) {
        const Unknown *unknown = &s->unknowns.items[n];
        point.at[n] = fmin(fmax(d->start.at[n] + x[n] * unknown->size, unknown->low), unknown->high);
        is_start &= x[n] == 0;
    }
    if (is_start) return d->start;
    run_at(s, &point);
    bool has_gained = s->best.value - point.value > IDLE_GAIN * (d->start.value - s->best.value);
    d->idle = has_gained ? 0 : d->idle + 1;
    note_point(s, point);
    return point;
}

/* NLopt sees the unknowns over their sizes, and a value that starts from 0. A failed run is a high plateau.
 */
static double scaled_value(unsigned count, const double *x, double *gradient, void *data) {
    Descent *d = data;
    const Search *s = d->search;
    /* A line search does not look for the order to stop. */
    if (nlopt_get_force_stop(d->optimizer)) return FIRST_STEP;
    Point point = evaluate(d, x);
    double unit = d->start_slope / FIRST_STEP;
    for (unsigned n = 0; gradient && n < count; n++)
        gradient[n] = point.gradient[n] * s->unknowns.items[n].size / unit;
    if (!may_evaluate(s) || is_flat(d) || d->idle > 3 * STALLED) nlopt_force_stop(d->optimizer);
    return isnan(point.value) ? FIRST_STEP : (point.value - d->start.value) / unit;
}

static const char *describe_status(Context *context, nlopt_result status) {
    switch (status) {
    case NLOPT_FORCED_STOP: return "stopped by the search";
    case NLOPT_ROUNDOFF_LIMITED: return "limited by round-off";
    case NLOPT_FAILURE: return "its line search failed";
    default: break;
    }
    if (status < 0) fail(context, EXIT_FAILED, "NLopt failed with the status %d", status);
    return "its steps became tiny";
}

static Descent descend(Search *s) {
    Descent d = {.search = s, .start = s->best, .start_slope = slope_at(s, &s->best)};
    if (d.start_slope == 0 || !may_evaluate(s)) return d;
    int count = s->unknowns.count;
    double *x = NEW(s->context->arena, double, 3 * count);
    double *low = x + count;
    double *high = low + count;
    for (int n = 0; n < count; n++) {
        const Unknown *unknown = &s->unknowns.items[n];
        low[n] = (unknown->low - d.start.at[n]) / unknown->size;
        high[n] = (unknown->high - d.start.at[n]) / unknown->size;
    }
    double least = 0;
    d.optimizer = nlopt_create(NLOPT_LD_LBFGS, (unsigned)count);
    if (!d.optimizer) fail(s->context, EXIT_FAILED, "this NLopt has no L-BFGS");
    nlopt_set_lower_bounds(d.optimizer, low);
    nlopt_set_upper_bounds(d.optimizer, high);
    nlopt_set_xtol_abs1(d.optimizer, 1e-7);
    nlopt_set_vector_storage(d.optimizer, 20);
    nlopt_set_min_objective(d.optimizer, scaled_value, &d);
    nlopt_result status = nlopt_optimize(d.optimizer, x, &least);
    d.status = nlopt_get_force_stop(d.optimizer) ? NLOPT_FORCED_STOP : status;
    nlopt_destroy(d.optimizer);
    s->optimizer_status = describe_status(s->context, d.status);
    return d;
}

static const char *shortfall(const Search *s, const char *remainder) {
    const char *cause = s->was_stopped     ? "it was stopped"
                        : !may_evaluate(s) ? "it ran out of evaluations; raise --evaluations"
                        : s->failures      ? "runs failed on the way; narrow --bounds"
                                      : "no step downhill was found, so the result may be rough here; try "
                                        "gradient --check, or more cells";
    return FORMAT(s->context, "%s. %s", cause, remainder);
}

/* Returns why it has not converged, or NULL. Sizes that were a poor guess are measured, and it goes on. */
static const char *descend_until_settled(Search *s) {
    bool *is_at_minimum = NEW(s->context->arena, bool, s->unknowns.count);
    bool was_flat = false;
    for (int round = 0;; round++) {
        Descent d = descend(s);
        was_flat |= is_flat(&d);
        const Unknown *lagging = unsettled(s, NULL);
        if (was_flat && !lagging) return NULL;
        const char *remainder = was_flat
                                    ? FORMAT(s->context, "The derivative by %s has not fallen", lagging->name)
                                    : FORMAT(s->context, "The slope is still %.2g of what it was",
                                             slope_at(s, &s->best) / d.start_slope);
        bool has_gained = s->best.value < d.start.value;
        if ((round > 0 && !has_gained) || !rescale_unknowns(s, FIRST_STEP, is_at_minimum))
            return shortfall(s, remainder);
        if (was_flat && !unsettled(s, is_at_minimum)) return NULL;
    }
}

const char *run_search(Search *s, const char *run) {
    s->run = run;
    s->first = new_point(s, NULL);
    for (int n = 0; n < s->unknowns.count; n++) s->first.at[n] = json_as_number(s->unknowns.items[n].value);
    int status = run_at(s, &s->first);
    if (status) fail(s->context, status, "the run at the starting point failed");
    note_point(s, s->first);
    bool is_level = true;
    EACH (unknown, s->unknowns) is_level &= unknown->steepest == 0;
    if (is_level)
        return "every derivative is 0 at the start; the result does not depend smoothly on these params, or "
               "is at a level point";
    const char *fault = descend_until_settled(s);
    Point again = new_point(s, &s->best);
    if (s->last.at != s->best.at && !s->was_stopped) run_at(s, &again);
    return fault;
}
