#include "driver/figure/curves.h"

#include "driver/figure/columns.h"
#include "driver/figure/derived.h"
#include "driver/solver/conventions.h"

#include <stdlib.h>
#include <string.h>

static Figure empty_figure(Subjects subjects, Strings names) {
    return (Figure){.title = subjects.items[0].snapshot.case_name, .columns = min_int(names.count, 2)};
}

static Chart *push_chart(Context *context, Figure *figure, const char *x_label, const char *y_label) {
    Chart *chart = PUSH(context->arena, figure->charts);
    *chart = (Chart){.x_label = x_label,
                     .y_label = y_label,
                     .y = value_range(context),
                     .log_y = context->option[OPT_LOG] != NULL};
    return chart;
}

static const char *spaced(Context *context, const char *name) {
    return text_replace(context->arena, name, "_", " ");
}

static Columns *tables_of(Context *context, const char *file) {
    Columns *tables = NEW(context->arena, Columns, context->operands.count);
    for (int n = 0; n < context->operands.count; n++)
        tables[n] = read_columns(context, context->operands.items[n], file);
    return tables;
}

/* Time has no meaning on the way to a steady flow, whose history has a residual. */
Figure history_figure(Context *context, Subjects subjects) {
    const char *residual = convention_text(context, "steady", "residual");
    const Columns *tables = tables_of(context, "history.csv");
    bool is_steady = false;
    for (int n = 0; n < subjects.count; n++) is_steady |= strings_contain(tables[n].names, residual);
    Strings names = option_list(context, OPT_HISTORY, "");
    Figure figure = empty_figure(subjects, names);
    EACH (name, names) {
        Chart *chart = push_chart(context, &figure, is_steady ? "step" : "t", spaced(context, *name));
        chart->log_y |= !strcmp(*name, residual) && !chart->y.given;
        for (int n = 0; n < subjects.count; n++) {
            Curve *curve = add_curve(context, chart, subjects.items[n].label, STROKE_LINE, n, tables[n].rows);
            curve->x = column_named(context, &tables[n], is_steady ? "step" : "time");
            memcpy(curve->y, column_named(context, &tables[n], *name), sizeof(double) * (size_t)curve->count);
            /* An error starts as round-off, which would take up most of a logarithmic axis. */
            if (chart->log_y && !chart->y.given && curve->count > 2 && curve->y[0] < 1e-8 * curve->y[1])
                curve->y[0] = NAN;
        }
    }
    return figure;
}

/* Rows that follow each other along one wall lie in cells that are near each other. */
static bool starts_wall(const Grid *shape, const double *const place[3], int row) {
    bool is_apart = false;
    for (int d = 0; d < 2 && row > 0; d++)
        is_apart |= llabs(cell_at(shape, d, place[d][row]) - cell_at(shape, d, place[d][row - 1])) > 2;
    return is_apart;
}

static void append_point(Curve *curve, double x, double y) {
    curve->x[curve->count] = x;
    curve->y[curve->count++] = y;
}

/* In 3D: the pieces of the wall that lie in the plane of --slice. */
static void add_wall(Context *context, Chart *chart, const Subject *subject, const Columns *table,
                     const char *name) {
    const Grid *shape = &subject->snapshot.shape;
    const double *values = column_named(context, table, name);
    const double *place[3] = {0};
    for (int d = 0; d < shape->dimension; d++)
        place[d] = column_named(context, table, FORMAT(context, "%c", 'x' + d));
    int64_t plane;
    int normal = find_slice(context, shape, &plane);
    bool is_ordered = shape->dimension == 2;
    Stroke stroke = is_ordered && !context->option[OPT_MARKERS] ? STROKE_LINE : STROKE_MARKERS;
    Curve *curve =
        add_curve(context, chart, subject->label, stroke, chart->curves.count, 2 * (int64_t)table->rows);
    curve->count = 0;
    chart->x_label = normal ? "x" : "y";
    for (int row = 0; row < table->rows; row++) {
        if (place[normal] && cell_at(shape, normal, place[normal][row]) != plane) continue;
        if (is_ordered && starts_wall(shape, place, row)) append_point(curve, NAN, NAN);
        append_point(curve, place[!normal][row], values[row]);
    }
    if (!curve->count)
        fail(context, EXIT_BAD_INPUT, "%s has no wall in the plane that is shown", table->path);
}

Figure surface_figure(Context *context, Subjects subjects) {
    const Columns *tables = tables_of(context, "surface.csv");
    Strings names = option_list(context, OPT_SURFACE, "");
    Figure figure = empty_figure(subjects, names);
    EACH (name, names) {
        Chart *chart = push_chart(context, &figure, "x", field_label(context, *name));
        chart->y_points_down = json_as_flag(json_get(field_style(context, *name, 1), "points_down"));
        for (int n = 0; n < subjects.count; n++)
            add_wall(context, chart, &subjects.items[n], &tables[n], *name);
    }
    return figure;
}

typedef struct {
    double ends[2][3];
    double length;
    int along; /* the only direction in which the ends differ, or -1 */
} Segment;

static Segment read_segment(Context *context, const Grid *shape) {
    const char *text = context->option[OPT_LINE];
    Strings ends = text_split(context->arena, text, ":");
    Segment segment = {0};
    for (int end = 0; end < 2; end++) {
        Strings numbers = ends.count == 2 ? split_list(context, ends.items[end]) : (Strings){0};
        if (numbers.count != shape->dimension)
            fail(context, EXIT_BAD_INPUT, "--line %s: give two points with %d coordinates each, as in %s",
                 text, shape->dimension,
                 (const char *[]){"0:1", "0,0.5:1,0.5", "0,0,0:1,1,1"}[shape->dimension - 1]);
        for (int d = 0; d < shape->dimension; d++)
            segment.ends[end][d] = coordinate_in(context, OPT_LINE, numbers.items[d], shape, d);
    }
    for (int d = 0; d < shape->dimension; d++) {
        double span = segment.ends[1][d] - segment.ends[0][d];
        if (span != 0) segment.along = segment.length > 0 ? -1 : d;
        segment.length = hypot(segment.length, span);
    }
    if (segment.length == 0) fail(context, EXIT_BAD_INPUT, "--line %s: the two points are the same", text);
    return segment;
}

/* The cells around the segment, and one more for derivatives. */
static fs_box box_around(const Grid *shape, const Segment *segment) {
    fs_box box = {{0}, {1, 1, 1}};
    for (int d = 0; d < shape->dimension; d++) {
        box.low[d] = cell_at(shape, d, fmin(segment->ends[0][d], segment->ends[1][d])) - 2;
        box.high[d] = cell_at(shape, d, fmax(segment->ends[0][d], segment->ends[1][d])) + 3;
    }
    return box;
}

static void add_line(Context *context, Chart *chart, const Subject *subject, const char *field) {
    enum { MOST_POINTS = 20000 };
    const Segment segment = read_segment(context, &subject->snapshot.shape);
    const Grid grid =
        read_shown(context, &subject->snapshot, field, box_around(&subject->snapshot.shape, &segment));
    double cells = 1;
    for (int d = 0; d < grid.dimension; d++)
        cells += fabs(segment.ends[1][d] - segment.ends[0][d]) / finest_spacing(&grid, d);
    int64_t count = 1 + (int64_t)fmin(2 * cells, MOST_POINTS);
    Curve *curve = add_curve(context, chart, subject->label, STROKE_LINE, chart->curves.count, count);
    chart->x_label = segment.along < 0 ? "distance" : FORMAT(context, "%c", 'x' + segment.along);
    for (int64_t n = 0; n < count; n++) {
        double share = (double)n / (double)(count - 1);
        double point[3];
        for (int d = 0; d < 3; d++)
            point[d] = segment.ends[0][d] + share * (segment.ends[1][d] - segment.ends[0][d]);
        curve->x[n] = segment.along < 0 ? share * segment.length : point[segment.along];
        curve->y[n] = value_at_point(&grid, point);
    }
}

Figure line_figure(Context *context, Subjects subjects, Strings fields) {
    Figure figure = empty_figure(subjects, fields);
    figure.title = FORMAT(context, "%s, from (%s)", figure.title,
                          text_replace(context->arena, context->option[OPT_LINE], ":", ") to ("));
    EACH (field, fields) {
        Chart *chart =
            push_chart(context, &figure, "", label_of(context, &subjects.items[0].snapshot, *field));
        EACH (subject, subjects) add_line(context, chart, subject, *field);
    }
    return figure;
}
