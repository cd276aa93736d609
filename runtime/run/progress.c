#include "runtime/run/progress.h"

#include "runtime/grid/names.h"

#include <stdlib.h>
#include <unistd.h>

double fs_ns_per_cell_step(const fs_pace *pace, const fs_output *output) {
    double steps = (double)(output->now->step - pace->first.step);
    return steps > 0 ? 1e9 * pace->stepping_seconds / (steps * fs_cell_count(output->grid->partition.cells))
                     : 0;
}

static fs_text clock_text(double seconds) {
    long long left = llround(fmin(seconds, 1e9));
    return fs_format("%lld:%02lld:%02lld", left / 3600, left / 60 % 60, left % 60);
}

static fs_text time_left(const fs_pace *pace, const fs_moment *now, const fs_options *options) {
    double by_time = (options->t_end - now->time) / (now->time - pace->first.time);
    double by_steps = (options->steps - (double)now->step) / (double)(now->step - pace->first.step);
    return clock_text(fmin(by_time, by_steps) * (fs_seconds() - pace->started));
}

/* A launcher puts a pipe between the solver and the terminal, so the driver says that there is one. */
static bool has_terminal(void) { return isatty(STDERR_FILENO) || getenv("FLUXSMITH_TERMINAL"); }

static bool is_due(fs_pace *pace) {
    if (fs_rank()) return false;
    double now = fs_seconds();
    double waited = now - fmax(pace->last_report, pace->started);
    if (waited < 0.25 || (!has_terminal() && waited < fmin(60, 2 + (now - pace->started) / 3))) return false;
    pace->last_report = now;
    return true;
}

static void show(const fs_options *options, fs_text line) {
    if (!options->quiet) fprintf(stderr, has_terminal() ? "\r%s\033[K" : "%s\n", line.text);
}

bool fs_report_progress(fs_pace *pace, const fs_output *output, const fs_options *options) {
    if (!is_due(pace)) return false;
    if (options->is_steady) {
        show(options,
             fs_format("step %lld  residual = %.2g  %.1f ns a cell and step", (long long)output->now->step,
                       *fs_scalar(output->grid, "residual"), fs_ns_per_cell_step(pace, output)));
        return true;
    }
    show(options, fs_format("step %lld  t = %.6g  dt = %.3g  %.1f ns a cell and step  %s left",
                            (long long)output->now->step, output->now->time, *fs_scalar(output->grid, "dt"),
                            fs_ns_per_cell_step(pace, output), time_left(pace, output->now, options).text));
    return true;
}

void fs_report_sweep(fs_pace *pace, const fs_options *options, const char *activity, int64_t done,
                     int64_t steps) {
    if (done == 1) pace->sweep_started = fs_seconds();
    if (done == steps) fs_end_progress(pace, options);
    if (done == 1 || done == steps || !is_due(pace)) return;
    double left = (fs_seconds() - pace->sweep_started) * (double)(steps - done) / (double)(done - 1);
    show(options, fs_format("%s: step %lld of %lld  %s left", activity, (long long)done, (long long)steps,
                            clock_text(left).text));
}

void fs_end_progress(const fs_pace *pace, const fs_options *options) {
    if (has_terminal() && pace->last_report > 0 && !options->quiet) fputs("\r\033[K", stderr);
}
