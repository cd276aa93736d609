#include "driver/study/price.h"

#include "driver/build/conventions.h"
#include "driver/build/launch.h"
#include "driver/study/table.h"

#include <stdio.h>

/* With no mode, a plain run. Returns its summary, or its gradient. */
static const cJSON *measure(Context *context, Request request, const char *mode, const char *folder) {
    const char *scratch = FORMAT(context, "%s/.bench-run", folder);
    request.derivatives = mode ? json_get(convention(context, "gradients"), mode) : NULL;
    int status = run_solver(context, compile_model(context, request),
                            (Launch){.folder = scratch, .overwrite = true, .silent = true});
    const cJSON *report =
        keep(context, json_read(FORMAT(context, "%s/%s.json", scratch, mode ? "gradient" : "summary")));
    remove_tree(scratch);
    if (status || json_get(report, "message"))
        fail(context, status ? status : EXIT_FAILED, "a benchmark run did not finish");
    return report;
}

/* A plain run stands before and after each of the others, so that a slow minute shows in both. */
static cJSON *row_of(Context *context, const cJSON *flow, double scale, const char *folder) {
    Request request = request_from_options(context, json_string(flow, "case"));
    double side = fmax(round(scale * json_number(flow, "cells", 0)), 12);
    request.cells = FORMAT(context, "%.0f", side);
    request.lenient = true;
    request.settings = split_list(context, convention_text(context, "gradients", "settings"));
    EACH (setting, context->settings) *PUSH(context->arena, request.settings) = *setting;
    say(context, "the gradient of %s", request.case_name);
    static const char *const modes[] = {NULL, "adjoint", NULL, "tangent", NULL};
    const cJSON *reports[COUNT(modes)];
    for (int n = 0; n < COUNT(modes); n++) reports[n] = measure(context, request, modes[n], folder);
    int dimension = cJSON_GetArraySize(json_get(reports[0], "cells"));
    cJSON *row = cJSON_CreateObject();
    cJSON_AddStringToObject(row, "scheme", json_string(reports[0], "scheme"));
    cJSON_AddStringToObject(
        row, "grid",
        cells_text(context, (int64_t[3]){(int64_t)side, (int64_t)side, (int64_t)side}, dimension));
    cJSON_AddNumberToObject(row, "steps", json_number(reports[0], "steps", NAN));
    for (int n = 1; n < COUNT(modes); n += 2) {
        double plain =
            (json_number(reports[n - 1], "seconds", NAN) + json_number(reports[n + 1], "seconds", NAN)) / 2;
        cJSON_AddNumberToObject(row, FORMAT(context, "%s_runs", modes[n]),
                                json_number(reports[n], "seconds", NAN) / plain);
    }
    cJSON_AddNumberToObject(row, "bytes_per_cell",
                            json_number(reports[1], "peak_memory_bytes", NAN) / pow(side, dimension));
    return row;
}

void price_gradients(Context *context, double scale, const char *folder, cJSON *document) {
    static const Column columns[] = {{"scheme", "scheme", NULL},
                                     {"grid", "cells", NULL},
                                     {"steps", "steps", "%.0f"},
                                     {"adjoint_runs", "adjoint, in runs", "%.1f"},
                                     {"bytes_per_cell", "its bytes/cell", "%.0f"},
                                     {"tangent_runs", "tangent, in runs", "%.1f"}};
    cJSON *rows = cJSON_AddArrayToObject(document, "gradients");
    if (request_from_options(context, "").target.precision == PRECISION_HALF) return;
    const cJSON *flow;
    cJSON_ArrayForEach (flow, json_get(convention(context, "gradients"), "flows"))
        cJSON_AddItemToArray(rows, row_of(context, flow, scale, folder));
    puts("");
    print_table(context, rows, columns, COUNT(columns));
}
