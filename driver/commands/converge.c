/* The `converge` command. A regularization, whose strength goes with Δ², can be refined in three ways. */
#include "driver/commands/commands.h"
#include "driver/study/study.h"

#include "driver/solver/conventions.h"

#include <stdio.h>
#include <string.h>

typedef enum { JOINT, FIXED_STRENGTH, FIXED_GRID } Regime;

static const char *term(Context *context, const char *name) {
    return convention_text(context, "converge", name);
}

static double relative_strength(Context *context, const Model *model) {
    return json_number(model->manifest.values, term(context, "relative"), NAN);
}

/* Keeps the strength as it is on the first grid. */
static void hold_strength(Context *context, const Study *study, const Model *model, Request *request) {
    if (isnan(relative_strength(context, model))) return;
    Request first = *request;
    first.cells = study->sizes.items[0];
    double strength =
        relative_strength(context, model) * pow(largest_spacing(trace_model(context, first)), 2);
    Strings settings = {0};
    EACH (setting, request->settings)
        if (strcmp(setting_key(context, *setting), term(context, "relative")) != 0)
            *PUSH(context->arena, settings) = *setting;
    *PUSH(context->arena, settings) =
        FORMAT(context, "%s=%s", term(context, "absolute"), text_number(context->arena, strength));
    request->settings = settings;
}

static Study plan(Context *context, Regime regime) {
    if (context->option[OPT_SCHEME] && context->option[OPT_SCHEMES])
        fail(context, EXIT_BAD_INPUT, "give --scheme or --schemes, not both");
    Strings schemes = option_list(context, OPT_SCHEMES, "");
    if (!schemes.count) *PUSH(context->arena, schemes) = context->option[OPT_SCHEME];
    Study study = new_study(context, "converge", schemes);
    const char *relative = term(context, "relative");
    if (regime == FIXED_GRID &&
        (study.sizes.count > 1 || study.sweep_values.count < 2 || strcmp(study.sweep_key, relative) != 0))
        fail(context, EXIT_BAD_INPUT,
             "--regime %s takes one size and several strengths, as in --cells 4096 --sweep %s=1024,256,64",
             context->option[OPT_REGIME], relative);
    if (regime != FIXED_GRID && study.sizes.count < 2)
        fail(context, EXIT_BAD_INPUT, "converge needs several sizes, as in --cells 100,200,400");
    if (regime != JOINT) study.defaults = split_list(context, term(context, "settings"));
    if (regime == FIXED_STRENGTH) {
        study.adjust = hold_strength;
        study.truth = TRUTH_OF_SCHEME;
    }
    plan_study(context, &study);
    EACH (trial, study.trials) {
        const Json *values = trial->model->manifest.values;
        if (regime != JOINT && !json_get(values, regime == FIXED_GRID ? relative : term(context, "absolute")))
            fail(context, EXIT_BAD_INPUT,
                 "--regime %s needs a regularization with an %s, which %s does not have",
                 context->option[OPT_REGIME], relative, trial->label);
        if (!has_truth(context, study.truth, trial->model))
            fail(context, EXIT_BAD_INPUT,
                 "the case has no exact solution and names no reference; add --reference CELLS");
    }
    if (study.fields.count > 1 || strcmp(study.fields.items[0], measured_field(&study)) != 0)
        fail(context, EXIT_BAD_INPUT, "--field: converge measures one field of the state, such as %s",
             measured_field(&study));
    return study;
}

static bool same_curve(Regime regime, const Trial *a, const Trial *b) {
    return regime == FIXED_GRID ? a->scheme == b->scheme : a->series == b->series;
}

static void add_orders(Context *context, const Study *study, Regime regime) {
    static const char *const norms[] = {"l1", "l2", "linf"};
    EACH (trial, study->trials) {
        double length = largest_spacing(trial->model) *
                        (regime == FIXED_GRID ? sqrt(relative_strength(context, trial->model)) : 1);
        json_set_number(trial->row, "length", length);
        const Json *before =
            trial > study->trials.items && same_curve(regime, trial, trial - 1) ? trial[-1].row : NULL;
        for (int n = 0; n < COUNT(norms); n++) {
            const char *key = FORMAT(context, "%s_%s", norms[n], measured_field(study));
            double order = log(json_number(before, key, NAN) / json_number(trial->row, key, NAN)) /
                           log(json_number(before, "length", NAN) / length);
            json_set_number(trial->row, FORMAT(context, "order_%s", key), order);
        }
    }
}

/* A line of the nearest whole order, just below the curve. */
static void add_guide(Context *context, Chart *chart, Curve curve, const Json *last_row, const char *key) {
    double order = round(json_number(last_row, FORMAT(context, "order_%s", key), NAN));
    if (!(order >= 1 && order <= 9)) return;
    const char *label = FORMAT(context, "order %g", order);
    EACH (other, chart->curves)
        if (!strcmp(other->label, label)) return;
    Curve *guide = add_curve(context, chart, label, STROKE_GUIDE, (int)order - 1, curve.count);
    for (int64_t n = 0, last = curve.count - 1; n <= last; n++) {
        guide->x[n] = curve.x[n];
        guide->y[n] = 0.75 * curve.y[last] * pow(curve.x[n] / curve.x[last], order);
    }
}

static Chart chart_of(Context *context, const Study *study, Regime regime, bool maximum) {
    const char *field = measured_field(study);
    const char *key = FORMAT(context, "%s_%s", maximum ? "linf" : "l1", field);
    Chart chart = {.x_label = regime == FIXED_GRID ? FORMAT(context, "√%s", term(context, "symbol")) : "Δ",
                   .log_x = true,
                   .log_y = true,
                   .y_label = FORMAT(context, "%s error of %s", maximum ? "maximum" : "L1",
                                     field_label(context, field))};
    int count = regime == FIXED_GRID ? study->sweep_values.count : study->sizes.count;
    for (const Trial *first = study->trials.items; first < study->trials.items + study->trials.count;
         first += count) {
        const char *label = regime == FIXED_GRID ? json_text(first->row, "scheme") : first->label;
        Curve *curve = add_curve(context, &chart, label, STROKE_POINTS,
                                 (int)(first - study->trials.items) / count, count);
        for (int n = 0; n < count; n++) {
            curve->x[n] = json_number(first[n].row, "length", NAN);
            curve->y[n] = json_number(first[n].row, key, NAN);
        }
        add_guide(context, &chart, *curve, first[count - 1].row, key);
    }
    return chart;
}

int command_converge(Context *context) {
    Regime regime = (Regime)option_among(context, OPT_REGIME, term(context, "regimes"));
    Study study = plan(context, regime);
    run_study(context, &study);
    add_orders(context, &study, regime);
    const char *field = measured_field(&study);
    const Column columns[] = {{FORMAT(context, "l1_%s", field), "L1", "%.3e"},
                              {FORMAT(context, "order_l1_%s", field), "order", "%.2f"},
                              {FORMAT(context, "l2_%s", field), "L2", "%.3e"},
                              {FORMAT(context, "order_l2_%s", field), "order", "%.2f"},
                              {FORMAT(context, "linf_%s", field), "max", "%.3e"},
                              {FORMAT(context, "order_linf_%s", field), "order", "%.2f"},
                              {"against", "against", NULL}};
    printf("errors of %s, and their orders in %s\n\n", field,
           regime == FIXED_GRID ? FORMAT(context, "the root of %s", term(context, "symbol")) : "the spacing");
    print_study(context, &study, columns, COUNT(columns));
    save_study(context, &study);
    Chart charts[] = {chart_of(context, &study, regime, false), chart_of(context, &study, regime, true)};
    const char *title = FORMAT(
        context, "%s%s", study.trials.items[0].model->manifest.case_name,
        (const char *[]){"", FORMAT(context, ", %s fixed", term(context, "symbol")), ", grid fixed"}[regime]);
    draw_figure(context, &(Figure){.title = title, .charts = {charts, 2, 2}, .columns = 2},
                figure_path(context, FORMAT(context, "%s/converge", study.folder)));
    return 0;
}
