#include "runtime/run/summary.h"

#include "runtime/grid/names.h"
#include "runtime/run/diagnose.h"
#include "runtime/run/messages.h"
#include "support/hdf_read.h"

#include <string.h>

static void add_findings(cJSON *summary, const fs_output *output, const char *doubt) {
    const cJSON *item;
    for (int n = 0; n < 2; n++)
        cJSON_ArrayForEach (item, (n ? output->manifest->results : output->manifest->reports))
            cJSON_AddNumberToObject(summary, item->valuestring, *fs_scalar(output->grid, item->valuestring));
    cJSON *warnings = fs_raised_messages(output->grid, output->manifest->warnings);
    cJSON *texts = cJSON_AddArrayToObject(summary, "warnings");
    cJSON_ArrayForEach (item, warnings) cJSON_AddItemToArray(texts, cJSON_CreateString(item->valuestring));
    if (*doubt) cJSON_AddItemToArray(texts, cJSON_CreateString(doubt));
    cJSON_Delete(warnings);
}

cJSON *fs_make_summary(const fs_output *output, const fs_options *options, const fs_pace *pace,
                       fs_verdict verdict) {
    const Manifest *manifest = output->manifest;
    const fs_partition *partition = &output->grid->partition;
    cJSON *summary = cJSON_CreateObject();
    cJSON_AddNumberToObject(summary, "format_version", FS_FORMAT_VERSION);
    cJSON_AddStringToObject(summary, "status", verdict.status);
    if (verdict.message) cJSON_AddStringToObject(summary, "message", verdict.message);
    cJSON_AddStringToObject(summary, "case", manifest->case_name);
    cJSON_AddStringToObject(summary, "scheme", manifest->scheme_name);
    cJSON_AddStringToObject(summary, "backend", manifest->backend);
    cJSON_AddStringToObject(summary, "precision", manifest->precision);
    cJSON_AddItemToObject(summary, "overrides", cJSON_Duplicate(manifest->overrides, true));
    cJSON_AddItemToObject(summary, "zoom", cJSON_Duplicate(manifest->zoom, true));
    cJSON_AddItemToObject(summary, "cells", cJSON_Duplicate(manifest->cells, true));
    cJSON_AddNumberToObject(summary, "steps", (double)output->now->step);
    cJSON_AddNumberToObject(summary, "time", output->now->time);
    cJSON_AddNumberToObject(summary, "ranks", fs_ranks());
    cJSON_AddNumberToObject(summary, "threads", output->grid->block_count);
    cJSON_AddBoolToObject(summary, "overlap", partition->overlaps);
    if (!fs_device_is_host)
        cJSON_AddStringToObject(summary, "halos", options->direct_halos ? "direct" : "staged");
    cJSON_AddNumberToObject(summary, "seconds", pace->stepping_seconds);
    cJSON_AddNumberToObject(summary, "ns_per_cell_step", fs_ns_per_cell_step(pace, output));
    cJSON_AddNumberToObject(summary, "field_bytes", fs_rank_bytes(partition) * fs_ranks());
    cJSON_AddNumberToObject(summary, "peak_memory_bytes", fs_peak_bytes());
    add_findings(summary, output, verdict.doubt);
    cJSON *errors = strcmp(verdict.status, "ok") ? NULL : fs_measure_errors(output->grid, manifest);
    if (errors) cJSON_AddItemToObject(summary, "errors", errors);
    return summary;
}

void fs_print_summary(const cJSON *summary, const fs_folder *folder) {
    const cJSON *item;
    printf("%s with %s: %s t = %.10g after %.0f steps, in %.3g s (%.1f ns a cell and step)\n",
           json_string(summary, "case"), json_string(summary, "scheme"),
           strcmp(json_string(summary, "status"), "ok") ? "stopped at" : "reached",
           json_number(summary, "time", 0), json_number(summary, "steps", 0),
           json_number(summary, "seconds", 0), json_number(summary, "ns_per_cell_step", 0));
    if (json_number(summary, "safeguarded_steps", 0) > 0)
        printf("the safeguard guarded %.0f steps, redid %.0f and shortened %.0f; it changed %.2g %% of all "
               "faces\n",
               json_number(summary, "safeguarded_steps", 0), json_number(summary, "redone_steps", 0),
               json_number(summary, "shortened_steps", 0),
               100 * json_number(summary, "safeguarded_faces", 0));
    if (json_get(summary, "errors")) printf("%-14s %12s %12s %12s\n", "error", "L1", "L2", "max");
    cJSON_ArrayForEach (item, json_get(summary, "errors"))
        printf("  %-12s %12.4e %12.4e %12.4e\n", item->string, json_number(item, "l1", NAN),
               json_number(item, "l2", NAN), json_number(item, "linf", NAN));
    printf("results in %s\n", folder->path.text);
}
