/* The `compare` command. */
#include "driver/commands/commands.h"
#include "driver/study/study.h"

#include "driver/solver/conventions.h"

#include <stdio.h>
#include <string.h>

/* The domain, as one cell. */
static Grid shape_of(Context *context, const Model *model) {
    Grid shape = {.dimension = model->program.graph.dimension, .cells = {1, 1, 1}};
    for (int d = 0; d < 3; d++) {
        double *span = NEW(context->arena, double, 2);
        manifest_span(&model->manifest, d, span);
        shape.edges[d] = span;
    }
    return shape;
}

static void print_results(Context *context, const Study *study) {
    const char *field = measured_field(study);
    const char *against = "";
    EACH (trial, study->trials)
        if (*json_text(trial->row, "against")) against = json_text(trial->row, "against");
    if (*against)
        printf("errors of %s against %s\n\n", field, against);
    else if (!has_truth(context, study->truth, study->trials.items[0].model))
        puts("the case has no exact solution and names no reference; for errors, add --reference CELLS\n");
    const Column columns[] = {{FORMAT(context, "l1_%s", field), "L1", "%.3e"},
                              {FORMAT(context, "l2_%s", field), "L2", "%.3e"},
                              {FORMAT(context, "linf_%s", field), "max", "%.3e"},
                              {"steps", "steps", "%.0f"},
                              {"safeguarded_steps", "guarded", "%.0f"},
                              {"redone_steps", "redone", "%.0f"},
                              {"seconds", "seconds", "%.3g"},
                              {"ns_per_cell_step", "ns/cell/step", "%.1f"},
                              {"megabytes", "MB", "%.1f"}};
    print_study(context, study, columns, COUNT(columns));
}

/* The last size of each series, after the reference if all share one. */
static void draw_flows(Context *context, const Study *study) {
    Subjects subjects = {0};
    Subjects ordered = {0};
    const Trial *measured = NULL;
    bool one_reference = true;
    EACH (trial, study->trials) {
        if (trial->size + 1 < study->sizes.count || !trial_succeeded(trial)) continue;
        Subject subject = {trial->label, open_snapshot(context, trial->folder), false};
        *PUSH(context->arena, subjects) = subject;
        one_reference &=
            trial->reference &&
            (!measured || (measured->reference && !strcmp(measured->reference, trial->reference)));
        measured = trial;
    }
    if (!measured) {
        fputs("fluxsmith: no scheme finished at the last size, so there is no picture of the flow\n", stderr);
        return;
    }
    /* A reference along the radius has no picture of this kind. */
    if (one_reference && open_snapshot(context, measured->reference).shape.dimension ==
                             measured->model->program.graph.dimension) {
        Subject truth = {FORMAT(context, "reference (%s)", json_text(measured->row, "against")),
                         open_snapshot(context, measured->reference), true};
        *PUSH(context->arena, ordered) = truth;
    }
    EACH (subject, subjects) *PUSH(context->arena, ordered) = *subject;
    Figure figure = picture_of(context, ordered, study->fields, measured->model->manifest.zoom);
    figure.title = FORMAT(context, "%s, %s cells", figure.title, json_text(measured->row, "grid"));
    draw_figure(context, &figure, figure_path(context, FORMAT(context, "%s/compare", study->folder)));
}

static void draw_costs(Context *context, const Study *study) {
    const char *field = measured_field(study);
    Chart chart = {.x_label = "time to solution (s)",
                   .y_label = FORMAT(context, "L1 error of %s", field_label(context, field)),
                   .log_x = true,
                   .log_y = true};
    EACH (trial, study->trials) {
        if (!trial->size)
            add_curve(context, &chart, trial->label, STROKE_POINTS, trial->series, study->sizes.count);
        Curve *curve = &chart.curves.items[trial->series];
        curve->x[trial->size] = json_number(trial->row, "seconds", NAN);
        curve->y[trial->size] = json_number(trial->row, FORMAT(context, "l1_%s", field), NAN);
    }
    const char *title = FORMAT(context, "%s on %s cells", study->trials.items[0].model->manifest.case_name,
                               text_join(context->arena, study->sizes, ", "));
    draw_figure(context, &(Figure){.title = title, .charts = {&chart, 1, 1}, .columns = 1},
                figure_path(context, FORMAT(context, "%s/cost", study->folder)));
}

int command_compare(Context *context) {
    Study study =
        new_study(context, "compare",
                  option_list(context, OPT_SCHEMES, convention_text(context, "compare", "schemes")));
    study.is_timed = study.sizes.count > 1;
    plan_study(context, &study);
    const Model *first = study.trials.items[0].model;
    Grid shape = shape_of(context, first);
    check_picture_options(context, &shape, study.fields);
    run_study(context, &study);
    print_results(context, &study);
    save_study(context, &study);
    draw_flows(context, &study);
    if (study.sizes.count > 1 && has_truth(context, study.truth, first)) draw_costs(context, &study);
    return 0;
}
