/* The `analyze` command. The front end does the analysis; this shows it. */
#include "driver/commands/commands.h"
#include "driver/figure/figure.h"
#include "driver/solver/model.h"
#include "driver/study/table.h"

#include <stdio.h>

static const char *const CURVES[] = {"wavenumber", "dispersion", "dissipation"};

typedef LIST(Json *) Analyses;

static Analyses analyze_all(Context *context) {
    Analyses analyses = {0};
    Strings names = split_list(context, text_join(context->arena, context->operands, ","));
    if (!names.count) fail(context, EXIT_BAD_INPUT, "analyze needs a scheme");
    EACH (name, names) {
        Json *analysis = analyze_scheme(context, request_from_options(context, *name));
        json_set_text(analysis, "scheme", *name);
        *PUSH(context->arena, analyses) = analysis;
    }
    EACH (setting, context->settings) {
        const char *key = setting_key(context, *setting);
        bool used = false;
        EACH (analysis, analyses) used |= !json_get(json_get(*analysis, "unused_overrides"), key);
        if (!used)
            fail(context, EXIT_BAD_INPUT, "%s",
                 json_text(json_get(analyses.items[0], "unused_overrides"), key));
    }
    return analyses;
}

static void add_curves(Context *context, Chart charts[2], const Json *analysis, int colour, Json *points) {
    const char *name = json_text(analysis, "scheme");
    int count = json_count(json_get(analysis, CURVES[0]));
    Curve *curves[2];
    for (int n = 0; n < 2; n++) curves[n] = add_curve(context, &charts[n], name, STROKE_LINE, colour, count);
    for (int at = 0; at < count; at++) {
        Json *point = json_new_object();
        json_append(points, point);
        json_set_text(point, "scheme", name);
        for (int n = 0; n < COUNT(CURVES); n++)
            json_set_number(point, CURVES[n], json_as_number(json_at(json_get(analysis, CURVES[n]), at)));
        for (int n = 0; n < 2; n++) {
            curves[n]->x[at] = json_number(point, CURVES[0], NAN);
            curves[n]->y[at] = json_number(point, CURVES[n + 1], NAN);
        }
    }
}

int command_analyze(Context *context) {
    static const Column columns[] = {{"scheme", "scheme", NULL},
                                     {"order_in_space", "order in space", "%.0f"},
                                     {"order_in_time", "in time", "%.0f"},
                                     {"stages", "stages", "%.0f"},
                                     {"cfl", "cfl", "%.3g"},
                                     {"largest_cfl", "largest stable cfl", "%.2f"},
                                     {"cells_a_wave", "cells a wave for 1 %", "%.1f"}};
    figure_path(context, "");
    Analyses analyses = analyze_all(context);
    const char *folder = results_folder(context, "analyze", "analyze.csv analyze.json curves.csv");
    Json *document = keep(context, json_new_object());
    json_set_number(document, "format_version", FS_FORMAT_VERSION);
    Json *rows = json_set(document, "rows", json_new_array());
    Json *points = keep(context, json_new_array());
    Chart charts[2] = {
        {.title = "dispersion", .x_label = "wavenumber kΔ", .y_label = "modified wavenumber"},
        {.title = "dissipation", .x_label = "wavenumber kΔ", .y_label = "decay while it crosses a cell"}};
    Curve *exact = add_curve(context, &charts[0], "exact", STROKE_TRUTH, 0, 2);
    exact->x[1] = M_PI;
    exact->y[1] = M_PI;
    EACH (analysis, analyses) {
        add_curves(context, charts, *analysis, (int)(analysis - analyses.items), points);
        Json *row = json_new_object();
        json_append(rows, row);
        for (int n = 0; n < COUNT(columns); n++)
            json_set(row, columns[n].key, json_clone(json_get(*analysis, columns[n].key)));
    }
    print_table(context, rows, columns, COUNT(columns));
    write_json(context, FORMAT(context, "%s/analyze.json", folder), document);
    write_text(context, FORMAT(context, "%s/analyze.csv", folder), table_csv(context, rows));
    write_text(context, FORMAT(context, "%s/curves.csv", folder), table_csv(context, points));
    printf("\ntable in %s/analyze.csv\n", folder);
    draw_figure(context,
                &(Figure){.title = "small waves in 1D, with exact time steps",
                          .charts = {charts, 2, 2},
                          .columns = 2},
                figure_path(context, FORMAT(context, "%s/analyze", folder)));
    return 0;
}
