#include "runtime/run/collapse.h"

#include "runtime/grid/names.h"
#include "runtime/run/diagnose.h"

/* Steps are judged by their mean over so many. */
enum { WINDOW = 100 };

/* A run that still needs more steps than this is hopeless, unless its step grows by this factor a window. */
static const double MOST_STEPS = 1e9;
static const double RECOVERY = 1.1;

/* A step has collapsed at this share of the longest so far, or of what a typical cell allows. An end that is
 * merely far away is no collapse, since a user may mean to stop the run by other means. */
static const double COLLAPSED = 1e-5;

fs_text fs_watch_step(fs_step_watch *watch, const fs_output *output, const fs_options *options) {
    const fs_moment *now = output->now;
    double dt = *fs_scalar(output->grid, "dt");
    watch->longest_step = fmax(watch->longest_step, dt);
    if (!watch->steps++) watch->window_start = now->time - dt;
    if (watch->steps < WINDOW) return (fs_text){""};
    double mean = (now->time - watch->window_start) / WINDOW;
    bool recovers = mean > RECOVERY * watch->earlier_mean;
    watch->earlier_mean = mean;
    watch->steps = 0;
    double left = fmin((options->t_end - now->time) / mean, options->steps - (double)now->step);
    if (options->is_steady || recovers || left < MOST_STEPS) return (fs_text){""};
    bool has_fallen = mean < COLLAPSED * watch->longest_step;
    /* Looking at every cell costs as much as some steps, so a step that has not fallen is examined once. */
    if (!has_fallen && watch->was_examined) return (fs_text){""};
    watch->was_examined = true;
    fs_step_limit limit = fs_find_step_limit(output->grid, output->manifest);
    if (!has_fallen && limit.typical_rate > COLLAPSED * limit.rate) return (fs_text){""};
    return fs_format(
        "the time step has collapsed to %.3g in step %lld, at t = %.9g, and the end is %.1e steps away: %s",
        mean, (long long)now->step, now->time, left, fs_explain_step(&limit, mean).text);
}
