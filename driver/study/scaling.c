#include "driver/study/scaling.h"

enum { MOST_PROBES = 6 };

/* A probe starts at this share of the unknown's size, and grows until the derivative changes by the next. */
static const double FIRST_PROBE = 0.01;
static const double CLEAR_CHANGE = 1e-3;
static const double MOST_GROWTH = 1e4;

/* An unknown is at its minimum within this share of its value, or if it can gain only round-off. */
static const double CLOSE = 1e-4;
static const double ROUND_OFF = 1e-14;

/* Downhill, unless a bound is in the way. */
static double probe_from(const Unknown *unknown, double at, double derivative, double length) {
    double downhill = fmin(fmax(at - copysign(length, derivative), unknown->low), unknown->high);
    return downhill != at ? downhill
                          : fmin(fmax(at + copysign(length, derivative), unknown->low), unknown->high);
}

/* NaN if the evaluations ran out. Along a straight line it is the curvature that would end at the last probe.
 */
static double curvature_along(Search *s, const Point *base, int n) {
    const Unknown *unknown = &s->unknowns.items[n];
    double derivative = base->gradient[n];
    double length = FIRST_PROBE * unknown->size;
    double curvature = fabs(derivative) / length;
    for (int probe = 0; probe < MOST_PROBES; probe++) {
        if (!may_evaluate(s)) return NAN;
        Point point = new_point(s, base);
        point.at[n] = probe_from(unknown, base->at[n], derivative, length);
        run_at(s, &point);
        note_point(s, point);
        if (isnan(point.value)) break;
        double moved = fabs(point.at[n] - base->at[n]);
        double change = fabs(point.gradient[n] - derivative);
        if (change >= CLEAR_CHANGE * fabs(derivative)) return change / moved;
        curvature = fabs(derivative) / moved;
        if (moved < length / 2) break;
        length *= fmin(10 * CLEAR_CHANGE * fabs(derivative) / change, MOST_GROWTH);
    }
    return curvature;
}

bool rescale_unknowns(Search *s, double distance, bool *is_at_minimum) {
    const Point base = s->best;
    double *curvatures = NEW(s->context->arena, double, s->unknowns.count);
    double total_gain = 0;
    for (int n = 0; n < s->unknowns.count; n++) {
        curvatures[n] = curvature_along(s, &base, n);
        if (isnan(curvatures[n])) return false;
        double derivative = fabs(free_derivative(s, &base, n));
        double away = derivative > 0 ? derivative / curvatures[n] : 0;
        double magnitude = fmax(fabs(base.at[n]), s->unknowns.items[n].size);
        is_at_minimum[n] = away < CLOSE * magnitude || derivative * away < ROUND_OFF * fabs(s->first.value);
        total_gain += derivative * away;
    }
    for (int n = 0; n < s->unknowns.count && total_gain > 0; n++)
        if (curvatures[n] > 0) s->unknowns.items[n].size = sqrt(total_gain / curvatures[n]) / distance;
    return true;
}
