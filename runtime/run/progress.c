#include "runtime/run/progress.h"

#include "runtime/grid/names.h"

#include <stdlib.h>
#include <unistd.h>

double fs_ns_per_cell_step(const fs_pace *pace, const fs_output *output) {
    double steps = (double)(output->now->step - pace->first.step);
    return steps > 0 ? 1e9 * pace->stepping_seconds / (steps * fs_cell_count(output->grid->partition.cells))
                     : 0;
}

static fs_text time_left(const fs_pace *pace, const fs_moment *now, const fs_options *options) {
    double by_time = (options->t_end - now->time) / (now->time - pace->first.time);
    double by_steps = (options->steps - (double)now->step) / (double)(now->step - pace->first.step);
    long long left = llround(fmin(fmin(by_time, by_steps) * (fs_seconds() - pace->started), 1e9));
    return fs_format("%lld:%02lld:%02lld", left / 3600, left / 60 % 60, left % 60);
}

/* A launcher puts a pipe between the solver and the terminal, so the driver says that there is one. */
static bool has_terminal(void) { return isatty(STDERR_FILENO) || getenv("FLUXSMITH_TERMINAL"); }

bool fs_report_progress(fs_pace *pace, const fs_output *output, const fs_options *options) {
    if (fs_rank()) return false;
    double now = fs_seconds();
    double waited = now - fmax(pace->last_report, pace->started);
    if (waited < 0.25) return false;
    bool terminal = has_terminal();
    if (!terminal && waited < fmin(60, 2 + (now - pace->started) / 3)) return false;
    pace->last_report = now;
    if (!options->quiet)
        fprintf(stderr, "%sstep %lld  t = %.6g  dt = %.3g  %.1f ns a cell and step  %s left%s",
                terminal ? "\r" : "", (long long)output->now->step, output->now->time,
                *fs_scalar(output->grid, "dt"), fs_ns_per_cell_step(pace, output),
                time_left(pace, output->now, options).text, terminal ? "\033[K" : "\n");
    return true;
}

void fs_end_progress(const fs_pace *pace, const fs_options *options) {
    if (has_terminal() && pace->last_report > 0 && !options->quiet) fputs("\r\033[K", stderr);
}
