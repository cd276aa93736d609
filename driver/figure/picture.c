#include "driver/figure/picture.h"

#include "driver/figure/derived.h"
#include "driver/solver/conventions.h"

#include <string.h>

enum { MOST_CONTOURS = 200 };

static const char *label_in(Context *context, const char *field, int dimension) {
    const char *label = json_text(field_style(context, field, dimension), "label");
    return *label ? label : text_replace(context->arena, field, "_", " ");
}

const char *field_label(Context *context, const char *field) { return label_in(context, field, 1); }

const char *label_of(Context *context, const Snapshot *snapshot, const char *field) {
    if (!*snapshot->quantity || strstr(field, "_by_"))
        return label_in(context, field, snapshot->shape.dimension);
    return text_replace(context->arena, snapshot->quantity, "{}", field);
}

Range parse_range(Context *context, Option option, const char *text) {
    Strings ends = text_split(context->arena, text, ":");
    Range range = {ends.count == 2, 0, 0};
    if (range.given) {
        range.low = option_number(context, option, ends.items[0]);
        range.high = option_number(context, option, ends.items[1]);
    }
    if (!(range.low < range.high))
        fail(context, EXIT_BAD_INPUT, "'%s': a range is written LOW:HIGH, with LOW below HIGH", text);
    return range;
}

Range value_range(Context *context) {
    Range range =
        context->option[OPT_RANGE] ? parse_range(context, OPT_RANGE, context->option[OPT_RANGE]) : (Range){0};
    if (range.given && range.low <= 0 && context->option[OPT_LOG])
        fail(context, EXIT_BAD_INPUT, "--range must be positive with --log");
    return range;
}

double coordinate_in(Context *context, Option option, const char *text, const Grid *shape, int d) {
    double place = option_number(context, option, text);
    double low = shape->edges[d][0];
    if (place < low || place - low > length_of(shape, d) * (1 + 1e-12))
        fail(context, EXIT_BAD_INPUT, "%s %s: %c runs from %g to %g", OPTIONS[option].name,
             context->option[option], 'x' + d, low, low + length_of(shape, d));
    return place;
}

int find_slice(Context *context, const Grid *shape, int64_t *index) {
    const char *slice = context->option[OPT_SLICE];
    /* A run's own slice is one cell thick. */
    int d = shape->dimension == 3 && shape->cells[2] > 1 ? (shape->cells[1] == 1   ? 1
                                                            : shape->cells[0] == 1 ? 0
                                                                                   : 2)
                                                         : 2;
    *index = cell_at(shape, d, shape->edges[d][0] + 0.500001 * length_of(shape, d));
    if (!slice) return d;
    if (shape->dimension < 3) fail(context, EXIT_BAD_INPUT, "--slice is for 3D flows");
    if (!strchr("xyz", slice[0]) || slice[1] != '=')
        fail(context, EXIT_BAD_INPUT, "--slice %s: a plane is written like z=0.5", slice);
    d = slice[0] - 'x';
    *index = cell_at(shape, d, coordinate_in(context, OPT_SLICE, slice + 2, shape, d));
    return d;
}

/* The two of a map may be the same. */
static Strings zoom_ranges(Context *context) {
    const char *text = context->option[OPT_ZOOM];
    Strings ranges = split_list(context, text ? text : "");
    if (text && !ranges.count) fail(context, EXIT_BAD_INPUT, "--zoom needs a value");
    return ranges;
}

void check_picture_options(Context *context, const Grid *shape, Strings fields) {
    int64_t index;
    find_slice(context, shape, &index);
    value_range(context);
    figure_path(context, "");
    Strings windows = zoom_ranges(context);
    EACH (window, windows) parse_range(context, OPT_ZOOM, *window);
    if (shape->dimension > 1 && windows.count > 2)
        fail(context, EXIT_BAD_INPUT, "--zoom takes two ranges in a map: one across, and one up");
    if (shape->dimension > 1 && context->option[OPT_MARKERS])
        fail(context, EXIT_BAD_INPUT, "--markers is for 1D flows");
    if (option_count(context, OPT_CONTOURS, MOST_CONTOURS, 0) && shape->dimension == 1)
        fail(context, EXIT_BAD_INPUT, "--contours is for 2D and 3D flows");
    if (shape->dimension > 1 && fields.count > 1)
        fail(context, EXIT_BAD_INPUT, "maps share one colour scale, so give one --field");
}

static void add_profile(Context *context, Chart *chart, const char *label, Stroke stroke, int colour,
                        Grid grid) {
    Curve *curve = add_curve(context, chart, label, stroke, colour, grid.cells[0]);
    for (int64_t i = 0; i < curve->count; i++) curve->x[i] = centre_of(&grid, 0, i);
    curve->y = grid.values;
}

static void add_exact(Context *context, Chart *chart, const Snapshot *snapshot, const char *field) {
    const char *coarse = FORMAT(context, "exact/%s", field);
    if (!has_dataset(context, snapshot, FORMAT(context, "exact/fine/0/%s", field))) {
        if (has_dataset(context, snapshot, coarse))
            add_profile(context, chart, "exact", STROKE_TRUTH, 0,
                        read_field(context, context->arena, snapshot, coarse));
        return;
    }
    Curve *curve =
        add_curve(context, chart, "exact", STROKE_TRUTH, 0, FS_FINE_POINTS * snapshot->shape.cells[0]);
    for (int point = 0; point < FS_FINE_POINTS; point++) {
        Grid grid =
            read_field(context, context->arena, snapshot, FORMAT(context, "exact/fine/%d/%s", point, field));
        for (int64_t i = 0; i < grid.cells[0]; i++) {
            curve->x[FS_FINE_POINTS * i + point] =
                grid.edges[0][i] + (point + 0.5) / FS_FINE_POINTS * cell_extent(&grid, i);
            curve->y[FS_FINE_POINTS * i + point] = grid.values[i];
        }
    }
}

/* A scheme without a regularization has no Σ, and is then left out. */
static bool shows(Subjects subjects, const Subject *subject, const char *field) {
    bool any = false;
    EACH (other, subjects) any |= strings_contain(other->snapshot.fields, field);
    return !any || strings_contain(subject->snapshot.fields, field);
}

static Chart profiles(Context *context, Subjects subjects, const char *field) {
    Chart chart = {.x_label = "x",
                   .y_label = label_of(context, &subjects.items[0].snapshot, field),
                   .log_y = context->option[OPT_LOG] != NULL,
                   .y = value_range(context)};
    const Snapshot *finest = &subjects.items[0].snapshot;
    bool same_flow = true;
    EACH (subject, subjects) {
        same_flow &=
            subject->snapshot.time == finest->time && !strcmp(subject->snapshot.case_name, finest->case_name);
        if (subject->snapshot.shape.cells[0] > finest->shape.cells[0]) finest = &subject->snapshot;
    }
    if (same_flow) add_exact(context, &chart, finest, field);
    Stroke stroke = context->option[OPT_MARKERS] ? STROKE_MARKERS : STROKE_LINE;
    int colour = 0;
    EACH (subject, subjects) {
        if (shows(subjects, subject, field))
            add_profile(context, &chart, subject->label, subject->is_truth ? STROKE_TRUTH : stroke, colour,
                        read_plane(context, &subject->snapshot, field, 2, 0));
        colour += !subject->is_truth;
    }
    return chart;
}

static void add_profiles(Context *context, Figure *figure, Subjects subjects, Strings fields,
                         const Json *zoom) {
    LIST(Range) windows = {0};
    Strings given = zoom_ranges(context);
    EACH (text, given) *PUSH(context->arena, windows) = parse_range(context, OPT_ZOOM, *text);
    EACH_JSON (window, given.count ? NULL : zoom)
        if (json_count(window.value) == 2)
            *PUSH(context->arena, windows) = (Range){true, json_as_number(json_at(window.value, 0)),
                                                     json_as_number(json_at(window.value, 1))};
    figure->columns = windows.count ? 1 + windows.count : min_int(fields.count, 2);
    EACH (field, fields) {
        Chart whole = *PUSH(context->arena, figure->charts) = profiles(context, subjects, *field);
        EACH (range, windows) {
            whole.x = *range;
            whole.y.given = false;
            whole.title = FORMAT(context, "x from %g to %g", range->low, range->high);
            *PUSH(context->arena, figure->charts) = whole;
        }
    }
}

/* A flow around an axis is shown with its other half. */
static Grid with_mirror_image(Context *context, Grid half) {
    const int64_t rows = half.cells[1];
    Grid whole = half;
    whole.cells[1] = 2 * rows;
    double *edges = NEW(context->arena, double, 2 * rows + 1);
    for (int64_t j = 0; j <= rows; j++) {
        edges[rows - j] = -half.edges[1][j];
        edges[rows + j] = half.edges[1][j];
    }
    whole.edges[1] = edges;
    whole.values = NEW(context->arena, double, grid_count(&whole));
    for (int64_t n = 0; n < grid_count(&whole); n++) {
        int64_t j = n / half.cells[0] - rows;
        whole.values[n] = half.values[n % half.cells[0] + half.cells[0] * (j < 0 ? -1 - j : j)];
    }
    return whole;
}

static Grid cropped(Context *context, Grid whole) {
    Strings ranges = zoom_ranges(context);
    Grid part = whole;
    int64_t first[2] = {0, 0};
    for (int d = 0; d < ranges.count; d++) {
        Range range = parse_range(context, OPT_ZOOM, ranges.items[d]);
        const double low = whole.edges[d][0];
        const double high = whole.edges[d][whole.cells[d]];
        if (range.high <= low || range.low >= high)
            fail(context, EXIT_BAD_INPUT, "--zoom %s: the map runs from %g to %g", ranges.items[d], low,
                 high);
        const int64_t last = cell_at(&whole, d, range.high - 1e-9 * (range.high - range.low));
        first[d] = cell_at(&whole, d, range.low + 1e-9 * (range.high - range.low));
        part.cells[d] = last - first[d] + 1;
        part.edges[d] += first[d];
    }
    part.values = NEW(context->arena, double, grid_count(&part));
    for (int64_t row = 0; row < part.cells[1]; row++)
        memcpy(part.values + row * part.cells[0], whole.values + (first[1] + row) * whole.cells[0] + first[0],
               sizeof(double) * (size_t)part.cells[0]);
    return part;
}

static Grid plane_shown(Context *context, const Snapshot *snapshot, const char *field) {
    int64_t index;
    int normal = find_slice(context, &snapshot->shape, &index);
    Grid plane = read_plane(context, snapshot, field, normal, index);
    if (!strcmp(snapshot->geometry, "axisymmetric") && snapshot->shape.edges[1][0] == 0)
        plane = with_mirror_image(context, plane);
    return context->option[OPT_ZOOM] ? cropped(context, plane) : plane;
}

static Map map_of(Context *context, const Subject *subject, const char *field) {
    const Snapshot *snapshot = &subject->snapshot;
    Map map = {subject->label, plane_shown(context, snapshot, field), NULL};
    bool shows_body = !strcmp(field, snapshot->solid) || !strcmp(field, snapshot->fraction);
    if (!shows_body && strings_contain(snapshot->fields, snapshot->fraction))
        map.fluid = plane_shown(context, snapshot, snapshot->fraction).values;
    return map;
}

static void add_maps(Context *context, Figure *figure, Subjects subjects, const char *field) {
    int dimension = subjects.items[0].snapshot.shape.dimension;
    int normal = 2;
    double position = 0;
    EACH (subject, subjects) {
        const Grid *shape = &subject->snapshot.shape;
        int64_t index;
        normal = find_slice(context, shape, &index);
        position = centre_of(shape, normal, index);
        if (!shows(subjects, subject, field)) continue;
        Map map = map_of(context, subject, field);
        *PUSH(context->arena, figure->maps) = map;
    }
    if (dimension == 3)
        figure->title = FORMAT(context, "%s, %c = %.3g", figure->title, 'x' + normal, position);
    figure->x_label = normal ? "x" : "y";
    figure->y_label = normal == 2 ? "y" : "z";
    figure->value_label = label_of(context, &subjects.items[0].snapshot, field);
    figure->range = value_range(context);
    figure->contours = option_count(context, OPT_CONTOURS, MOST_CONTOURS, 0);
    figure->log = context->option[OPT_LOG] != NULL;
    figure->palette = figure->log ? PALETTE_SEQUENTIAL
                      : *subjects.items[0].snapshot.quantity
                          ? PALETTE_DIVERGING
                          : palette_named(json_text(field_style(context, field, dimension), "palette"));
}

Figure picture_of(Context *context, Subjects subjects, Strings fields, const Json *zoom) {
    const Snapshot *first = &subjects.items[0].snapshot;
    check_picture_options(context, &first->shape, fields);
    bool same_time = true;
    bool same_case = true;
    EACH (subject, subjects) {
        if (subject->snapshot.shape.dimension != first->shape.dimension)
            fail(context, EXIT_BAD_INPUT, "%s is %dD, but %s is %dD", first->path, first->shape.dimension,
                 subject->snapshot.path, subject->snapshot.shape.dimension);
        same_time &= subject->snapshot.time == first->time;
        same_case &= !strcmp(subject->snapshot.case_name, first->case_name);
    }
    Figure figure = {.title = same_case ? first->case_name : "several cases"};
    if (same_time) figure.title = FORMAT(context, "%s, t = %.4g", figure.title, first->time);
    EACH (subject, subjects)
        if (!same_time)
            subject->label = FORMAT(context, "%s, t = %.4g", subject->label, subject->snapshot.time);
    if (first->shape.dimension == 1)
        add_profiles(context, &figure, subjects, fields, zoom);
    else
        add_maps(context, &figure, subjects, fields.items[0]);
    return figure;
}

static Strings settings_of(Context *context, const Snapshot *snapshot) {
    const char *path = FORMAT(context, "%s/summary.json", folder_name(context, snapshot->path));
    const Json *overrides = json_get(keep(context, json_read(path)), "overrides");
    Strings settings = {0};
    EACH_JSON (item, overrides) {
        if (json_kind(item.value) == JSON_TEXT) *PUSH(context->arena, settings) = item.text;
    }
    return settings;
}

/* The settings that another run of the same scheme lacks. */
static const char *own_settings(Context *context, Subjects subjects, const Snapshot *snapshot) {
    Text text = {.arena = context->arena};
    Strings settings = settings_of(context, snapshot);
    EACH (setting, settings) {
        bool shared = true;
        EACH (other, subjects)
            if (!strcmp(other->snapshot.scheme_name, snapshot->scheme_name))
                shared &= strings_contain(settings_of(context, &other->snapshot), *setting);
        if (!shared) text_print(&text, ", %s", text_replace(context->arena, *setting, "=", " = "));
    }
    return text_string(&text);
}

enum { BY_SCHEME, BY_CELLS, BY_SETTINGS, BY_PATH };

static const char *label_at(Context *context, Subjects subjects, const Snapshot *snapshot, int detail) {
    const char *scheme = snapshot->scheme_label;
    if (detail == BY_CELLS)
        return FORMAT(context, "%s, %lld cells", scheme, (long long)snapshot->shape.cells[0]);
    return FORMAT(context, "%s%s", scheme,
                  detail == BY_SETTINGS ? own_settings(context, subjects, snapshot) : "");
}

Subjects open_subjects(Context *context, Strings runs) {
    Subjects subjects = {0};
    EACH (run, runs) {
        Snapshot snapshot = open_snapshot(context, *run);
        PUSH(context->arena, subjects)->snapshot = snapshot;
    }
    bool distinct = false;
    for (int detail = BY_SCHEME; detail <= BY_PATH && !distinct; detail++) {
        Strings seen = {0};
        distinct = true;
        for (int n = 0; n < subjects.count; n++) {
            Subject *subject = &subjects.items[n];
            subject->label =
                detail == BY_PATH ? runs.items[n] : label_at(context, subjects, &subject->snapshot, detail);
            /* Only the pictures of fields name their times. */
            bool is_curve =
                context->option[OPT_HISTORY] || context->option[OPT_SURFACE] || context->option[OPT_LINE];
            const char *key = FORMAT(context, "%s %a", subject->label, is_curve ? 0 : subject->snapshot.time);
            distinct &= !strings_contain(seen, key);
            *PUSH(context->arena, seen) = key;
        }
    }
    return subjects;
}

const char *main_field(Context *context, Strings fields) {
    const char *usual = json_as_text(convention(context, "main_field"));
    return !fields.count || strings_contain(fields, usual) ? usual : fields.items[0];
}
