/* The `optimize` command: a search, and its report. */
#include "driver/commands/commands.h"
#include "driver/figure/figure.h"
#include "driver/solver/derivative.h"
#include "driver/study/search.h"
#include "driver/study/table.h"

#include <stdio.h>

static void draw_history(const Search *s, const char *folder) {
    Context *context = s->context;
    Figure figure = {.title = s->model->manifest.case_name, .columns = 2};
    int count = json_count(s->rows);
    EACH_JSON (cell, json_at(s->rows, 0)) {
        int column = cell.index - 1;
        const char *key = cell.key;
        if (column < 0) continue;
        Chart chart = {.x_label = "evaluation", .y_label = column ? key : context->option[OPT_MINIMIZE]};
        chart.log_y = column == 1 ? slope_at(s, &s->best) > 0
                                  : !column && s->best.value > 0 && s->first.value > 30 * s->best.value;
        Curve *curve = add_curve(context, &chart, s->model->manifest.scheme_label, STROKE_POINTS, 0, count);
        for (int n = 0; n < count; n++) {
            curve->x[n] = n + 1;
            curve->y[n] = json_number(json_at(s->rows, n), key, NAN);
        }
        *PUSH(context->arena, figure.charts) = chart;
    }
    draw_figure(context, &figure, figure_path(context, FORMAT(context, "%s/optimize", folder)));
}

static int report(const Search *s, const char *folder, const char *fault) {
    Context *context = s->context;
    Json *document = keep(context, json_new_object());
    json_set_number(document, "format_version", FS_FORMAT_VERSION);
    json_set_text(document, "status", fault ? "not_converged" : "ok");
    if (fault) json_set_text(document, "message", fault);
    if (s->optimizer_status) json_set_text(document, "optimizer", s->optimizer_status);
    json_set_number(document, "value", s->best.value);
    json_set_number(document, "evaluations", json_count(s->rows));
    Json *params = json_set(document, "params", json_new_object());
    Json *gradient = json_set(document, "gradient", json_new_object());
    printf("%s after %d evaluations: %s went from %.8g to %.8g\n", fault ? "not converged" : "converged",
           json_count(s->rows), context->option[OPT_MINIMIZE], s->first.value, s->best.value);
    for (int n = 0; n < s->unknowns.count; n++) {
        const Unknown *unknown = &s->unknowns.items[n];
        double at = s->best.at[n];
        json_set_number(params, unknown->name, at);
        json_set_number(gradient, unknown->name, s->best.gradient[n]);
        printf("  %s = %.8g%s\n", unknown->name, at,
               fmin(at - unknown->low, unknown->high - at) <= 1e-9 * unknown->size ? ", at its bound" : "");
    }
    const Json *summary = keep(context, json_read(FORMAT(context, "%s/summary.json", s->run)));
    EACH_JSON (warning, json_get(summary, "warnings"))
        fprintf(stderr, "fluxsmith: warning: %s\n", warning.text);
    json_set(document, "history", json_clone(s->rows));
    write_json(context, FORMAT(context, "%s/optimize.json", folder), document);
    write_text(context, FORMAT(context, "%s/optimize.csv", folder), table_csv(context, s->rows));
    printf("history in %s/optimize.csv, and the %s run in %s\n", folder, s->was_stopped ? "last" : "best",
           s->run);
    draw_history(s, folder);
    if (fault) fprintf(stderr, "fluxsmith: the search has not converged: %s\n", fault);
    return fault ? EXIT_FAILED : 0;
}

int command_optimize(Context *context) {
    figure_path(context, "");
    Search search = new_search(context, compile_derivatives(context, OPT_MINIMIZE));
    const char *stem = FORMAT(context, "%s-optimize", search.model->manifest.case_name);
    const char *folder = results_folder(context, stem, "optimize.json optimize.csv");
    return report(&search, folder, run_search(&search, FORMAT(context, "%s/run", folder)));
}
