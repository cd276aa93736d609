#include "runtime/run/summary.h"

#include "runtime/grid/names.h"
#include "runtime/run/diagnose.h"
#include "runtime/run/messages.h"
#include "support/hdf_read.h"

#include <string.h>

static void add_findings(Json *summary, const fs_output *output, fs_verdict verdict) {
    bool has_history = !strcmp(verdict.status, "ok") || !strcmp(verdict.status, "unsettled");
    for (int n = 0; n < 2; n++)
        EACH_JSON (item, n ? output->manifest->results : output->manifest->reports)
            json_set_number(summary, item.text, *fs_scalar(output->grid, item.text));
    Json *coefficients = json_count(output->manifest->coefficients) && has_history
                             ? json_set(summary, "coefficients", json_new_object())
                             : NULL;
    EACH_JSON (name, coefficients ? output->manifest->coefficients : NULL)
        json_set_number(coefficients, name.text,
                        *fs_scalar(output->grid, fs_format("history_%s", name.text).text));
    Json *warnings = fs_raised_messages(output->grid, output->manifest->warnings);
    Json *texts = json_set(summary, "warnings", json_new_array());
    EACH_JSON (item, warnings) json_append(texts, json_new_text(item.text));
    if (*verdict.doubt) json_append(texts, json_new_text(verdict.doubt));
    json_free(warnings);
}

Json *fs_make_summary(const fs_output *output, const fs_options *options, const fs_pace *pace,
                      fs_verdict verdict) {
    const Manifest *manifest = output->manifest;
    const fs_partition *partition = &output->grid->partition;
    Json *summary = json_new_object();
    json_set_number(summary, "format_version", FS_FORMAT_VERSION);
    json_set_text(summary, "status", verdict.status);
    if (verdict.message) json_set_text(summary, "message", verdict.message);
    json_set_text(summary, "case", manifest->case_name);
    json_set_text(summary, "scheme", manifest->scheme_name);
    json_set_text(summary, "backend", manifest->backend);
    json_set_text(summary, "precision", manifest->precision);
    json_set(summary, "overrides", json_clone(manifest->overrides));
    json_set(summary, "zoom", json_clone(manifest->zoom));
    json_set(summary, "cells", json_clone(manifest->cells));
    json_set_number(summary, "steps", (double)output->now->step);
    json_set_number(summary, "time", output->now->time);
    json_set_number(summary, "ranks", fs_ranks());
    json_set_number(summary, "threads", output->grid->block_count);
    json_set(summary, "overlap", json_new_flag(partition->overlaps));
    if (!fs_device_is_host) json_set_text(summary, "halos", options->direct_halos ? "direct" : "staged");
    json_set_number(summary, "seconds", pace->stepping_seconds);
    json_set_number(summary, "ns_per_cell_step", fs_ns_per_cell_step(pace, output));
    json_set_number(summary, "field_bytes", fs_rank_bytes(partition) * fs_ranks());
    json_set_number(summary, "peak_memory_bytes", fs_peak_bytes());
    add_findings(summary, output, verdict);
    Json *errors = strcmp(verdict.status, "ok") ? NULL : fs_measure_errors(output->grid, manifest);
    if (errors) json_set(summary, "errors", errors);
    return summary;
}

void fs_print_summary(const Json *summary, const fs_folder *folder) {
    bool is_ok = !strcmp(json_text(summary, "status"), "ok");
    fs_text progress =
        fs_format("%s t = %.10g", is_ok ? "reached" : "stopped at", json_number(summary, "time", 0));
    if (json_get(summary, "residual"))
        progress = fs_format("%s at a residual of %.2g", is_ok ? "settled" : "stopped",
                             json_number(summary, "residual", 0));
    printf("%s with %s: %s after %.0f steps, in %.3g s (%.1f ns a cell and step)\n",
           json_text(summary, "case"), json_text(summary, "scheme"), progress.text,
           json_number(summary, "steps", 0), json_number(summary, "seconds", 0),
           json_number(summary, "ns_per_cell_step", 0));
    EACH_JSON (item, json_get(summary, "coefficients"))
        printf("%s = %.5f%s", item.key, item.number,
               item.index + 1 < json_count(json_get(summary, "coefficients")) ? ", " : "\n");
    if (json_number(summary, "safeguarded_steps", 0) > 0)
        printf("the safeguard guarded %.0f steps, redid %.0f and shortened %.0f; it changed %.2g %% of all "
               "faces\n",
               json_number(summary, "safeguarded_steps", 0), json_number(summary, "redone_steps", 0),
               json_number(summary, "shortened_steps", 0),
               100 * json_number(summary, "safeguarded_faces", 0));
    if (json_get(summary, "errors")) printf("%-14s %12s %12s %12s\n", "error", "L1", "L2", "max");
    EACH_JSON (item, json_get(summary, "errors"))
        printf("  %-12s %12.4e %12.4e %12.4e\n", item.key, json_number(item.value, "l1", NAN),
               json_number(item.value, "l2", NAN), json_number(item.value, "linf", NAN));
    printf("results in %s\n", folder->path.text);
}
