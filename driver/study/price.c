#include "driver/study/price.h"

#include "driver/solver/conventions.h"
#include "driver/solver/launch.h"
#include "driver/study/table.h"

#include <stdio.h>

/* With no mode, a plain run. Returns its summary, or its gradient. */
static const Json *measure(Context *context, Request request, const char *mode, const char *folder) {
    const char *scratch = FORMAT(context, "%s/.bench-run", folder);
    request.derivatives = mode ? json_get(convention(context, "gradients"), mode) : NULL;
    int status = run_solver(context, compile_model(context, request),
                            (Launch){.folder = scratch, .overwrite = true, .silent = true});
    const Json *report =
        keep(context, json_read(FORMAT(context, "%s/%s.json", scratch, mode ? "gradient" : "summary")));
    remove_tree(scratch);
    if (status || json_get(report, "message"))
        fail(context, status ? status : EXIT_FAILED, "a benchmark run did not finish");
    return report;
}

/* A plain run stands before and after each of the others, so that a slow minute shows in both. */
static Json *row_of(Context *context, const Json *flow, double scale, const char *folder) {
    Request request = request_from_options(context, json_text(flow, "case"));
    double side = fmax(round(scale * json_number(flow, "cells", 0)), 12);
    request.cells = FORMAT(context, "%.0f", side);
    request.lenient = true;
    request.settings = split_list(context, convention_text(context, "gradients", "settings"));
    EACH (setting, context->settings) *PUSH(context->arena, request.settings) = *setting;
    say(context, "the gradient of %s", request.case_name);
    static const char *const modes[] = {NULL, "adjoint", NULL, "tangent", NULL};
    const Json *reports[COUNT(modes)];
    for (int n = 0; n < COUNT(modes); n++) reports[n] = measure(context, request, modes[n], folder);
    int dimension = json_count(json_get(reports[0], "cells"));
    Json *row = json_new_object();
    json_set_text(row, "scheme", json_text(reports[0], "scheme"));
    json_set_text(row, "grid",
                  cells_text(context, (int64_t[3]){(int64_t)side, (int64_t)side, (int64_t)side}, dimension));
    json_set_number(row, "steps", json_number(reports[0], "steps", NAN));
    for (int n = 1; n < COUNT(modes); n += 2) {
        double plain =
            (json_number(reports[n - 1], "seconds", NAN) + json_number(reports[n + 1], "seconds", NAN)) / 2;
        json_set_number(row, FORMAT(context, "%s_runs", modes[n]),
                        json_number(reports[n], "seconds", NAN) / plain);
    }
    json_set_number(row, "bytes_per_cell",
                    json_number(reports[1], "peak_memory_bytes", NAN) / pow(side, dimension));
    return row;
}

void price_gradients(Context *context, double scale, const char *folder, Json *document) {
    static const Column columns[] = {{"scheme", "scheme", NULL},
                                     {"grid", "cells", NULL},
                                     {"steps", "steps", "%.0f"},
                                     {"adjoint_runs", "adjoint, in runs", "%.1f"},
                                     {"bytes_per_cell", "its bytes/cell", "%.0f"},
                                     {"tangent_runs", "tangent, in runs", "%.1f"}};
    Json *rows = json_set(document, "gradients", json_new_array());
    if (request_from_options(context, "").target.precision == PRECISION_HALF) return;
    EACH_JSON (flow, json_get(convention(context, "gradients"), "flows"))
        json_append(rows, row_of(context, flow.value, scale, folder));
    puts("");
    print_table(context, rows, columns, COUNT(columns));
}
