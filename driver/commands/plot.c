/* The `plot` command. */
#include "driver/commands/commands.h"
#include "driver/figure/columns.h"
#include "driver/figure/curves.h"

#include <limits.h>
#include <string.h>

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

/* Each kind of curve, and the options that it has no use for. */
static const struct {
    Option kind;
    uint64_t unused;
} CURVE_KINDS[] = {
    {OPT_HISTORY, BIT(OPT_SURFACE) | BIT(OPT_LINE) | BIT(OPT_FIELD) | BIT(OPT_SLICE) | BIT(OPT_MARKERS)},
    {OPT_SURFACE, BIT(OPT_LINE) | BIT(OPT_FIELD) | BIT(OPT_ANIMATE)},
    {OPT_LINE, BIT(OPT_SLICE) | BIT(OPT_MARKERS) | BIT(OPT_ANIMATE)},
};

static void refuse_unused(Context *context) {
    for (int n = 0; n < COUNT(CURVE_KINDS); n++) {
        Option kind = CURVE_KINDS[n].kind;
        uint64_t unused = CURVE_KINDS[n].unused | BIT(OPT_ZOOM) | BIT(OPT_CONTOURS);
        for (int option = 0; option < OPT_COUNT && context->option[kind]; option++)
            if (unused & BIT(option) && context->option[option])
                fail(context, EXIT_BAD_INPUT, "%s has no effect with %s", OPTIONS[option].name,
                     OPTIONS[kind].name);
    }
}

static Figure figure_of(Context *context, Subjects subjects, Strings fields) {
    if (context->option[OPT_HISTORY]) return history_figure(context, subjects);
    if (context->option[OPT_SURFACE]) return surface_figure(context, subjects);
    if (context->option[OPT_LINE]) return line_figure(context, subjects, fields);
    const char *summary =
        FORMAT(context, "%s/summary.json", folder_of_run(context, context->operands.items[0]));
    return picture_of(context, subjects, fields, json_get(keep(context, json_read(summary)), "zoom"));
}

static const char *stem_of(Context *context, Strings fields) {
    if (context->option[OPT_HISTORY]) return "history";
    if (context->option[OPT_SURFACE]) return "surface";
    const char *names = text_replace(context->arena, text_join(context->arena, fields, "-"), "/", "-");
    return context->option[OPT_LINE] ? FORMAT(context, "%s-line", names) : names;
}

int command_plot(Context *context) {
    refuse_unused(context);
    Subjects subjects = open_subjects(context, context->operands);
    const Snapshot *first = &subjects.items[0].snapshot;
    Strings fields = option_list(context, OPT_FIELD, main_field(context, first->fields));
    const char *path = output_path(context, stem_of(context, fields));
    if (context->option[OPT_ANIMATE]) return animate(context, fields, path) ? 0 : EXIT_FAILED;
    Figure figure = figure_of(context, subjects, fields);
    return draw_figure(context, &figure, path) ? 0 : EXIT_FAILED;
}
