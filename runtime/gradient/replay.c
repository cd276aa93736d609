#include "runtime/gradient/replay.h"

#include "runtime/grid/names.h"
#include "runtime/grid/storage.h"
#include "runtime/io/import.h"

#include <float.h>
#include <string.h>

double *fs_change_of(const fs_grid *grid, const char *scalar) {
    return fs_scalar(grid, fs_format("change_of_%s", scalar).text);
}

void fs_forget_flow(const fs_gradient *gradient) {
    fs_grid *grid = gradient->output->grid;
    const Manifest *manifest = gradient->output->manifest;
    memset(grid->scalars, 0, fs_flow_scalars(grid) * sizeof(double));
    fs_clear_field(grid, fs_find_field(grid, "state"));
    fs_set_constants(grid, manifest);
    if (*manifest->load_file) fs_import_snapshot(grid, manifest);
}

static bool replay(fs_gradient *gradient, const Json *input, double shift, double seed) {
    fs_grid *grid = gradient->output->grid;
    fs_trajectory *trajectory = &gradient->trajectory;
    const char *scalar = json_text(input, "scalar");
    fs_text activity = fs_format("%s by %s", seed ? "tangent" : "differences", json_text(input, "name"));
    memset(grid->scalars, 0, (size_t)grid->solver->scalar_count * sizeof(double));
    fs_forget_flow(gradient);
    *fs_scalar(grid, scalar) += shift;
    *fs_change_of(grid, scalar) = seed;
    fs_compute_tables(grid);
    fs_call(grid, "initialize");
    fs_call(grid, "prepare");
    fs_call(grid, "begin_result");
    for (int64_t step = 0; step < trajectory->steps.count; step++) {
        fs_repeat_step(trajectory, step);
        if (!gradient->watcher.proceeds(gradient->watcher.context, activity.text, step + 1,
                                        trajectory->steps.count))
            return false;
    }
    return fs_call(grid, "end_result");
}

bool fs_replay_tangent(fs_gradient *gradient, const Json *input) { return replay(gradient, input, 0, 1); }

static double result_with(fs_gradient *gradient, const Json *input, double shift) {
    return replay(gradient, input, shift, 0) ? *fs_scalar(gradient->output->grid, "result") : (double)NAN;
}

/* A long step meets a limiter's kinks, and a short one round-off; so three are tried, until one agrees
 * closely. */
bool fs_check_derivative(fs_gradient *gradient, const Json *input, double derivative, Json *report) {
    static const double steps[2][3] = {{1e-6, 1e-8, 1e-4}, {1e-3, 1e-2, 1e-4}};
    bool is_single = strcmp(gradient->output->manifest->precision, "double") != 0;
    double allowed = is_single ? 2e-2 : 1e-4;
    double size = fabs(json_number(input, "value", 0));
    double least = INFINITY;
    for (int n = 0; n < 3 && least > allowed / 100; n++) {
        double step = steps[is_single][n] * (size > 0 ? size : 1);
        double above = result_with(gradient, input, step);
        double below = result_with(gradient, input, -step);
        double difference = (above - below) / (2 * step);
        /* A derivative of 0 is measured against the least that the longest step could show. */
        double faintest = (is_single ? 1e5 * (double)FLT_EPSILON : 1e10 * DBL_EPSILON) * fabs(above) /
                          (size > 0 ? size : 1);
        double error = fabs(difference - derivative) /
                       fmax(fmax(fabs(difference), fabs(derivative)), faintest + DBL_MIN);
        if (error >= least || (n && isnan(error))) continue;
        least = isnan(error) ? (double)INFINITY : error;
        json_set_number(report, "central_difference", difference);
        json_set_number(report, "step", step);
        json_set_number(report, "relative_error", error);
    }
    json_set_number(report, "derivative", derivative);
    return least <= allowed;
}
