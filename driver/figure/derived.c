#include "driver/figure/derived.h"

#include "driver/solver/conventions.h"

#include <string.h>

static const Json *derived_fields(Context *context, int dimension) {
    return json_at(convention(context, "derived"), dimension - 1);
}

Strings derived_names(Context *context, int dimension) {
    Strings names = {0};
    EACH_JSON (field, derived_fields(context, dimension)) *PUSH(context->arena, names) = field.key;
    return names;
}

const Json *field_style(Context *context, const char *field, int dimension) {
    const Json *stored = json_get(convention(context, "fields"), field);
    return stored ? stored : json_get(derived_fields(context, dimension), field);
}

/* Central, and one-sided at the ends. */
static double derivative(const Grid *grid, int64_t n, int d) {
    int64_t stride = stride_of(grid, d);
    int64_t at = n / stride % grid->cells[d];
    int64_t back = at > 0;
    int64_t ahead = at + 1 < grid->cells[d];
    if (!back && !ahead) return 0;
    return (grid->values[n + ahead * stride] - grid->values[n - back * stride]) /
           (centre_of(grid, d, at + ahead) - centre_of(grid, d, at - back));
}

static Grid component_of(Context *context, const Snapshot *snapshot, const Json *terms, fs_box box) {
    Grid sum = {0};
    EACH_JSON (term, terms) {
        Grid of = read_box(context, context->arena, snapshot, json_text(term.value, "of"), box);
        if (!sum.values) {
            sum = of;
            sum.values = NEW(context->arena, double, grid_count(&of));
        }
        double weight = json_number(term.value, "weight", 1);
        int d = (int)json_number(term.value, "along", 0) - 1;
        for (int64_t n = 0; n < grid_count(&of); n++)
            sum.values[n] += weight * (d < 0 ? of.values[n] : derivative(&of, n, d));
    }
    return sum;
}

/* By the root of a sum of products of the stored fields' powers. */
static void divide_by_root(Context *context, const Snapshot *snapshot, const Json *terms, fs_box box,
                           Grid *grid) {
    const int64_t count = grid_count(grid);
    double *sum = NEW(context->arena, double, count);
    double *product = NEW(context->arena, double, count);
    EACH_JSON (term, terms) {
        for (int64_t n = 0; n < count; n++) product[n] = 1;
        EACH_JSON (power, term.value) {
            const double *base = read_box(context, context->arena, snapshot, power.key, box).values;
            for (int64_t n = 0; n < count; n++) product[n] *= pow(base[n], power.number);
        }
        for (int64_t n = 0; n < count; n++) sum[n] += product[n];
    }
    for (int64_t n = 0; n < count; n++) grid->values[n] /= sqrt(sum[n]);
}

static Grid derive(Context *context, const Snapshot *snapshot, const Json *recipe, fs_box box) {
    const char *eos = json_text(recipe, "eos");
    if (*eos && strcmp(eos, snapshot->eos) != 0)
        fail(context, EXIT_BAD_INPUT, "%s: %s", snapshot->path, json_text(recipe, "otherwise"));
    const Json *components = json_get(recipe, "components");
    Grid result = component_of(context, snapshot, json_at(components, 0), box);
    if (json_as_flag(json_get(recipe, "signed"))) return result;
    for (int64_t n = 0; n < grid_count(&result); n++) result.values[n] = fabs(result.values[n]);
    for (int next = 1; next < json_count(components); next++) {
        Grid part = component_of(context, snapshot, json_at(components, next), box);
        for (int64_t n = 0; n < grid_count(&result); n++)
            result.values[n] = hypot(result.values[n], part.values[n]);
    }
    const Json *divisor = json_get(recipe, "over_root_of");
    if (divisor) divide_by_root(context, snapshot, divisor, box, &result);
    return result;
}

Grid read_shown(Context *context, const Snapshot *snapshot, const char *field, fs_box box) {
    int dimension = snapshot->shape.dimension;
    bool is_stored = strings_contain(snapshot->fields, field);
    const Json *recipe = is_stored ? NULL : json_get(derived_fields(context, dimension), field);
    if (!is_stored && !recipe && json_get(derived_fields(context, 3), field))
        fail(context, EXIT_BAD_INPUT, "%s is %dD, and has no %s", snapshot->path, dimension, field);
    Grid grid = recipe ? derive(context, snapshot, recipe, box)
                       : read_box(context, context->arena, snapshot, field, box);
    if (!*snapshot->solid || !strcmp(field, snapshot->solid) || !strcmp(field, snapshot->fraction))
        return grid;
    const double *solid = read_box(context, context->arena, snapshot, snapshot->solid, box).values;
    for (int64_t n = 0; n < grid_count(&grid); n++)
        if (solid[n] > 0) grid.values[n] = NAN;
    return grid;
}

Grid read_plane(Context *context, const Snapshot *snapshot, const char *field, int normal, int64_t index) {
    fs_box box = {{0}, {INT64_MAX, INT64_MAX, INT64_MAX}};
    box.low[normal] = index - 1;
    box.high[normal] = index + 2;
    Grid slab = read_shown(context, snapshot, field, box);
    Grid plane = {
        .dimension = min_int(slab.dimension, 2), .cells = {1, 1, 1}, .edges[2] = slab.edges[normal]};
    int along[2] = {normal == 0, normal == 2 ? 1 : 2};
    for (int n = 0; n < 2; n++) {
        plane.cells[n] = slab.cells[along[n]];
        plane.edges[n] = slab.edges[along[n]];
    }
    plane.values = NEW(context->arena, double, grid_count(&plane));
    for (int64_t n = 0; n < grid_count(&plane); n++)
        plane.values[n] = slab.values[(index > 0) * stride_of(&slab, normal) +
                                      n % plane.cells[0] * stride_of(&slab, along[0]) +
                                      n / plane.cells[0] * stride_of(&slab, along[1])];
    return plane;
}
