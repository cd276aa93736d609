#include "driver/study/accuracy.h"

#include "driver/solver/conventions.h"
#include "driver/study/contest.h"
#include "driver/study/table.h"

#include <stdio.h>

static double error_on(Context *context, const Json *flow, const char *scheme, double scale,
                       const char *folder) {
    Trial trial = plan_contest(context, flow, scheme, json_number(flow, "cells", 0), scale);
    run_contest(context, &trial, folder);
    return contest_error(context, &trial);
}

static Json *summary_of(const Json *rows, const char *scheme) {
    Json *summary = json_new_object();
    double logarithms = 0;
    int count = 0;
    json_set_text(summary, "scheme", scheme);
    EACH_JSON (row, rows) {
        if (strcmp(json_text(row.value, "scheme"), scheme) != 0) continue;
        double ratio = json_number(row.value, "error_ratio", NAN);
        logarithms += log(ratio);
        count++;
        if (!(ratio > json_number(summary, "worst_ratio", 0))) continue;
        json_set_number(summary, "worst_ratio", ratio);
        json_set_text(summary, "worst_flow", json_text(row.value, "flow"));
    }
    json_set_number(summary, "flows", count);
    json_set_number(summary, "error_ratio", exp(logarithms / count));
    return summary;
}

void compare_accuracy(Context *context, double scale, const char *folder, Json *document) {
    static const Column by_flow[] = {{"flow", "flow", NULL},
                                     {"scheme", "scheme", NULL},
                                     {"error", "L1 error", "%.2e"},
                                     {"error_ratio", "over the baseline's", "%.2f"}};
    static const Column overall[] = {{"scheme", "on the same grid", NULL},
                                     {"flows", "flows", "%.0f"},
                                     {"error_ratio", "error ratio, geometric mean", "%.2f"},
                                     {"worst_ratio", "at worst", "%.2f"},
                                     {"worst_flow", "on", NULL}};
    const char *baseline = convention_text(context, "accuracy", "baseline");
    Strings schemes = option_list(context, OPT_SCHEMES, convention_text(context, "accuracy", "schemes"));
    Json *rows = json_set(document, "on_the_same_grid", json_new_array());
    Json *summaries = json_set(document, "over_all_flows", json_new_array());
    say(context, "errors on the same grid");
    EACH_JSON (flow, json_get(convention(context, "accuracy"), "flows")) {
        double baseline_error = error_on(context, flow.value, baseline, scale, folder);
        EACH (scheme, schemes) {
            double error = error_on(context, flow.value, *scheme, scale, folder);
            Json *row = json_append(rows, json_new_object());
            json_set_text(row, "flow", json_text(flow.value, "title"));
            json_set_text(row, "scheme", *scheme);
            json_set_number(row, "error", error);
            json_set_number(row, "error_ratio", error / baseline_error);
        }
    }
    EACH (scheme, schemes) json_append(summaries, summary_of(rows, *scheme));
    printf("\nthe baseline is %s\n\n", baseline);
    print_table(context, rows, by_flow, COUNT(by_flow));
    putchar('\n');
    print_table(context, summaries, overall, COUNT(overall));
}
