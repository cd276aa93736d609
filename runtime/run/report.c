/* What a run tells its user: progress on standard error, and results on standard output and in summary.json.
 */
#include "runtime/run/run.h"
#include "support/hdf_read.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static double ns_per_cell_step(const fs_run *run) {
    double steps = (double)(run->step - run->first_step);
    return steps > 0 ? 1e9 * run->stepping_seconds / (steps * fs_cell_count(run->options.cells)) : 0;
}

static fs_text time_left(const fs_run *run) {
    const fs_options *options = &run->options;
    double by_time = (options->t_end - run->time) / (run->time - run->first_time);
    double by_steps = (options->steps - (double)run->step) / (double)(run->step - run->first_step);
    long long left = llround(fmin(fmin(by_time, by_steps) * (fs_seconds() - run->started), 1e9));
    return fs_format("%lld:%02lld:%02lld", left / 3600, left / 60 % 60, left % 60);
}

void fs_report_progress(fs_run *run, bool last) {
    if (fs_rank()) return;
    /* A launcher puts a pipe between the solver and the terminal, so the driver says that there is one. */
    bool terminal = isatty(STDERR_FILENO) || getenv("FLUXSMITH_TERMINAL");
    double now = fs_seconds(), waited = now - fmax(run->last_progress, run->started);
    if (last && terminal && run->last_progress > 0 && !run->options.quiet) fputs("\r\033[K", stderr);
    if (last || waited < (terminal ? 0.25 : fmin(60, 2 + (now - run->started) / 3))) return;
    run->last_progress = now;
    fs_flush_history(run);
    if (run->options.quiet) return;
    fprintf(stderr, "%sstep %lld  t = %.6g  dt = %.3g  %.1f ns a cell and step  %s left%s",
            terminal ? "\r" : "", (long long)run->step, run->time, *fs_scalar(run, "dt"),
            ns_per_cell_step(run), time_left(run).text, terminal ? "\033[K" : "\n");
}

/* The manifest gives a message for some scalars, to be shown when they are positive. */
cJSON *fs_raised_messages(const fs_run *run, const char *kind) {
    cJSON *raised = cJSON_CreateObject(), *message;
    cJSON_ArrayForEach (message, json_get(run->options.manifest, kind)) {
        double value = *fs_scalar(run, message->string);
        if (!(value > 0)) continue;
        const char *text = message->valuestring;
        const char *hole = strstr(text, "{}");
        fs_text filled =
            hole ? fs_format("%.*s%.3g%s", (int)(hole - text), text, value, hole + 2) : fs_format("%s", text);
        cJSON_AddStringToObject(raised, message->string, filled.text);
    }
    return raised;
}

void fs_show_warnings(fs_run *run) {
    cJSON *warnings = fs_raised_messages(run, "warnings"), *item;
    cJSON_ArrayForEach (item, warnings) {
        if (fs_rank() || json_get(run->shown, item->string)) continue;
        fprintf(stderr, "fluxsmith: warning: %s\n", item->valuestring);
        cJSON_AddTrueToObject(run->shown, item->string);
    }
    cJSON_Delete(warnings);
}

static void add_findings(const fs_run *run, cJSON *summary) {
    const cJSON *item;
    for (int n = 0; n < 2; n++)
        cJSON_ArrayForEach (item, json_get(run->options.manifest, n ? "results" : "reports"))
            cJSON_AddNumberToObject(summary, item->valuestring, *fs_scalar(run, item->valuestring));
    cJSON *warnings = fs_raised_messages(run, "warnings");
    cJSON *texts = cJSON_AddArrayToObject(summary, "warnings");
    cJSON_ArrayForEach (item, warnings) cJSON_AddItemToArray(texts, cJSON_CreateString(item->valuestring));
    if (run->restart_doubt.text[0]) cJSON_AddItemToArray(texts, cJSON_CreateString(run->restart_doubt.text));
    cJSON_Delete(warnings);
}

static double peak_bytes(void) {
    /* getrusage would count the process that this one was forked from. */
    double bytes = 1024 * fs_number_in("/proc/self/status", "VmHWM:");
    fs_all_reduce(FS_SUM, &bytes, 1);
    return bytes;
}

static cJSON *make_summary(fs_run *run, const char *status, const char *message) {
    const cJSON *manifest = run->options.manifest;
    cJSON *summary = cJSON_CreateObject();
    cJSON_AddNumberToObject(summary, "format_version", FS_FORMAT_VERSION);
    cJSON_AddStringToObject(summary, "status", status);
    if (message) cJSON_AddStringToObject(summary, "message", message);
    static const char *const copied[] = {"case", "scheme", "backend", "precision", "overrides", "zoom"};
    for (size_t n = 0; n < sizeof copied / sizeof *copied; n++)
        cJSON_AddItemToObject(summary, copied[n], cJSON_Duplicate(json_get(manifest, copied[n]), 1));
    cJSON *cells = cJSON_AddArrayToObject(summary, "cells");
    for (int d = 0; d < run->solver->dimension; d++)
        cJSON_AddItemToArray(cells, cJSON_CreateNumber((double)run->options.cells[d]));
    cJSON_AddNumberToObject(summary, "steps", (double)run->step);
    cJSON_AddNumberToObject(summary, "time", run->time);
    cJSON_AddNumberToObject(summary, "ranks", fs_ranks());
    cJSON_AddNumberToObject(summary, "threads", run->block_count);
    cJSON_AddBoolToObject(summary, "overlap", run->partition.overlaps);
    if (!fs_device_is_host)
        cJSON_AddStringToObject(summary, "halos", run->options.direct_halos ? "direct" : "staged");
    cJSON_AddNumberToObject(summary, "seconds", run->stepping_seconds);
    cJSON_AddNumberToObject(summary, "ns_per_cell_step", ns_per_cell_step(run));
    cJSON_AddNumberToObject(summary, "field_bytes", fs_rank_bytes(&run->partition) * fs_ranks());
    cJSON_AddNumberToObject(summary, "peak_memory_bytes", peak_bytes());
    cJSON_AddNumberToObject(summary, "safeguarded_steps", (double)run->redone_steps);
    cJSON_AddNumberToObject(summary, "shortened_steps", (double)run->shortened_steps);
    cJSON_AddNumberToObject(summary, "smoothing_passes", *fs_scalar(run, "smoothing_passes"));
    cJSON_AddNumberToObject(summary, "jump_width", json_number(manifest, "jump_width", 0));
    add_findings(run, summary);
    cJSON *errors = strcmp(status, "ok") ? NULL : fs_measure_errors(run);
    if (errors) cJSON_AddItemToObject(summary, "errors", errors);
    return summary;
}

static void print_results(const fs_run *run, const cJSON *summary, bool finished) {
    const cJSON *item;
    printf("%s with %s: %s t = %.10g after %lld steps, in %.3g s (%.1f ns a cell and step)\n",
           json_string(summary, "case"), json_string(summary, "scheme"), finished ? "reached" : "stopped at",
           run->time, (long long)run->step, run->stepping_seconds, ns_per_cell_step(run));
    if (run->redone_steps)
        printf(
            "the safeguard redid %lld steps, and shortened %lld of them; it changed %.2g %% of all faces\n",
            (long long)run->redone_steps, (long long)run->shortened_steps,
            100 * json_number(summary, "safeguarded_faces", 0));
    if (json_get(summary, "errors")) printf("%-14s %12s %12s %12s\n", "error", "L1", "L2", "max");
    cJSON_ArrayForEach (item, json_get(summary, "errors"))
        printf("  %-12s %12.4e %12.4e %12.4e\n", item->string, json_number(item, "l1", NAN),
               json_number(item, "l2", NAN), json_number(item, "linf", NAN));
    printf("results in %s\n", run->folder.text);
}

void fs_write_summary(fs_run *run, const char *status, const char *message) {
    cJSON *summary = make_summary(run, status, message);
    if (!fs_rank()) fs_write_json(run, "summary.json", summary);
    fs_agree_on_writes(run);
    fs_show_warnings(run);
    if (!fs_rank()) {
        if (message) fprintf(stderr, "fluxsmith: %s\n", message);
        if (strcmp(status, "running") != 0) print_results(run, summary, !strcmp(status, "ok"));
    }
    cJSON_Delete(summary);
}
