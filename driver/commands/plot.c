/* The `plot` command. */
#include "driver/commands/commands.h"
#include "driver/figure/picture.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char *folder_of_run(Context *context, const char *run) {
    return is_folder(run) ? run : folder_name(context, run);
}

static const char *output_path(Context *context, const char *subject) {
    const char *out = context->option[OPT_OUT];
    const char *extension = out ? strrchr(base_name(out), '.') : NULL;
    if (context->option[OPT_ANIMATE]) {
        if (context->option[OPT_FORMAT] || context->option[OPT_HISTORY])
            fail(context, EXIT_BAD_INPUT, "--format and --history have no effect with --animate");
        if (extension && !is_folder(out) && strcmp(extension, ".gif") != 0)
            fail(context, EXIT_BAD_INPUT, "--out %s: an animation is a .gif", out);
        if (extension && !is_folder(out)) return out;
        return FORMAT(context, "%s/%s-animation.gif",
                      out ? out : folder_of_run(context, context->operands.items[0]), subject);
    }
    if (extension && strings_contain(WORDS(context, ".png", ".svg", ".pdf"), extension)) {
        if (context->option[OPT_FORMAT] && strcmp(extension, figure_path(context, "")) != 0)
            fail(context, EXIT_BAD_INPUT, "--format %s does not agree with --out %s",
                 context->option[OPT_FORMAT], out);
        return out;
    }
    if (extension && !is_folder(out) &&
        strings_contain(WORDS(context, ".jpg", ".jpeg", ".eps", ".gif", ".tif"), extension))
        fail(context, EXIT_BAD_INPUT, "--out %s: a figure can be .png, .svg or .pdf", out);
    return figure_path(
        context,
        FORMAT(context, "%s/%s", out ? out : folder_of_run(context, context->operands.items[0]), subject));
}

static double cell_of(const char *line, int column) {
    for (; column > 0 && line; column--) line = strchr(line, ',') ? strchr(line, ',') + 1 : NULL;
    char *end = NULL;
    double value = line ? strtod(line, &end) : 0;
    return end == line ? (double)NAN : value;
}

static void add_history(Context *context, Chart *chart, const char *run, const char *label,
                        const char *name) {
    const char *path = FORMAT(context, "%s/history.csv", folder_of_run(context, run));
    const char *cause = NULL;
    Text text = {.arena = context->arena};
    if (!file_read(path, &text)) cause = strerror(errno);
    Strings lines = text_split(context->arena, text_string(&text), "\r\n");
    if (!lines.count)
        fail(context, EXIT_BAD_INPUT, "cannot read %s: %s", path, cause ? cause : "it is empty");
    Strings header = text_split(context->arena, lines.items[0], ",");
    int column = 0;
    while (column < header.count && strcmp(header.items[column], name) != 0) column++;
    if (column == header.count)
        fail(context, EXIT_BAD_INPUT, "%s:1: there is no column '%s'%s (it has %s)", path, name,
             text_suggestion(context->arena, name, header), lines.items[0]);
    Curve *curve = add_curve(context, chart, label, STROKE_LINE, chart->curves.count, lines.count - 1);
    for (int n = 1; n < lines.count; n++) {
        curve->x[n - 1] = cell_of(lines.items[n], 1);
        curve->y[n - 1] = cell_of(lines.items[n], column);
    }
    /* An error starts as round-off, which would take up most of a logarithmic axis. */
    if (chart->log_y && !chart->y.given && curve->count > 2 && curve->y[0] < 1e-8 * curve->y[1])
        curve->y[0] = NAN;
}

static Figure histories(Context *context, Subjects subjects) {
    if (context->option[OPT_FIELD] || context->option[OPT_SLICE] || context->option[OPT_ZOOM] ||
        context->option[OPT_MARKERS] || context->option[OPT_CONTOURS])
        fail(context, EXIT_BAD_INPUT,
             "--markers, --contours, --field, --slice and --zoom have no effect with --history");
    Strings columns = option_list(context, OPT_HISTORY, "");
    Figure figure = {.title = subjects.items[0].snapshot.case_name, .columns = min_int(columns.count, 2)};
    EACH (column, columns) {
        Chart chart = {.x_label = "t",
                       .y_label = text_replace(context->arena, *column, "_", " "),
                       .y = value_range(context),
                       .log_y = context->option[OPT_LOG] != NULL};
        for (int n = 0; n < subjects.count; n++)
            add_history(context, &chart, context->operands.items[n], subjects.items[n].label, *column);
        *PUSH(context->arena, figure.charts) = chart;
    }
    return figure;
}

/* A frame for each snapshot that all the runs have. */
static bool animate(Context *context, Strings fields, const char *path) {
    Strings *series = NEW(context->arena, Strings, context->operands.count);
    int count = INT_MAX;
    for (int run = 0; run < context->operands.count; run++) {
        series[run] = snapshots_in(context, context->operands.items[run]);
        count = min_int(count, series[run].count);
        if (count < 2)
            fail(context, EXIT_BAD_INPUT,
                 "%s is no folder with two snapshots or more; run with --set output_every=TIME",
                 context->operands.items[run]);
    }
    Figure *frames = NEW(context->arena, Figure, count);
    for (int n = 0; n < count; n++) {
        Strings paths = {0};
        for (int run = 0; run < context->operands.count; run++)
            *PUSH(context->arena, paths) = series[run].items[n];
        frames[n] = picture_of(context, open_subjects(context, paths), fields, NULL);
    }
    return draw_frames(context, frames, count, path);
}

int command_plot(Context *context) {
    Subjects subjects = open_subjects(context, context->operands);
    const Snapshot *first = &subjects.items[0].snapshot;
    Strings fields = option_list(context, OPT_FIELD, main_field(context, first->fields));
    const char *summary =
        FORMAT(context, "%s/summary.json", folder_of_run(context, context->operands.items[0]));
    const char *subject =
        context->option[OPT_HISTORY]
            ? "history"
            : text_replace(context->arena, text_join(context->arena, fields, "-"), "/", "-");
    if (context->option[OPT_ANIMATE])
        return animate(context, fields, output_path(context, subject)) ? 0 : EXIT_FAILED;
    Figure figure =
        context->option[OPT_HISTORY]
            ? histories(context, subjects)
            : picture_of(context, subjects, fields, json_get(keep(context, json_read(summary)), "zoom"));
    return draw_figure(context, &figure, output_path(context, subject)) ? 0 : EXIT_FAILED;
}
