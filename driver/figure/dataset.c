#include "driver/figure/dataset.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

static hid_t open_file(Context *context, const char *path) {
    char complaint[4608];
    hid_t file = fs_hdf_open(path, complaint, sizeof complaint);
    if (file < 0) fail(context, EXIT_BAD_INPUT, "%s", complaint);
    return file;
}

static const char *text_attribute(Context *context, hid_t file, const char *name) {
    char *text = fs_hdf_get_text(file, name);
    const char *copy = FORMAT(context, "%s", text ? text : "");
    free(text);
    return copy;
}

static const char *last_state(Context *context, const char *folder) {
    static const char *const ends[] = {"final.h5", "last_good.h5"};
    Strings names = folder_list(context->arena, folder);
    for (int n = 0; n < COUNT(ends); n++)
        if (strings_contain(names, ends[n])) return FORMAT(context, "%s/%s", folder, ends[n]);
    for (int n = names.count - 1; n >= 0; n--)
        if (!strncmp(names.items[n], "snapshot_", 9)) return FORMAT(context, "%s/%s", folder, names.items[n]);
    fail(context, EXIT_BAD_INPUT, "%s is not the folder of a run: it holds no final.h5 and no snapshot",
         folder);
}

/* A direction that the file lacks has one cell. */
static bool read_edges(Context *context, hid_t file, int d, Grid *shape) {
    static const double unit[] = {0, 1};
    const char *name = FORMAT(context, "edges/%c", 'x' + d);
    int64_t count[3];
    shape->cells[d] = 1;
    shape->edges[d] = unit;
    if (fs_hdf_get_shape(file, name, count) != 1 || count[0] < 2) return false;
    double *edges = NEW(context->arena, double, count[0]);
    if (!fs_hdf_get_box(file, name, 1, (fs_box){{0}, {count[0]}}, edges)) return false;
    shape->cells[d] = count[0] - 1;
    shape->edges[d] = edges;
    return true;
}

Strings snapshots_in(Context *context, const char *folder) {
    Strings paths = {0};
    Strings names = folder_list(context->arena, folder);
    EACH (name, names)
        if (!fnmatch("snapshot_*.h5", *name, 0))
            *PUSH(context->arena, paths) = FORMAT(context, "%s/%s", folder, *name);
    return paths;
}

Snapshot open_snapshot(Context *context, const char *run) {
    Snapshot snapshot = {.path = is_folder(run) ? last_state(context, run) : run};
    hid_t file = open_file(context, snapshot.path);
    Grid *shape = &snapshot.shape;
    for (int d = 0; d < 3; d++) shape->dimension += read_edges(context, file, d, shape);
    char name[256];
    for (hsize_t n = 0;
         H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, n, name, sizeof name, H5P_DEFAULT) > 0;
         n++) {
        int64_t cells[3];
        if (fs_hdf_get_shape(file, name, cells) && (name[1] || !strchr("xyz", name[0])))
            *PUSH(context->arena, snapshot.fields) = FORMAT(context, "%s", name);
    }
    snapshot.time = fs_hdf_get_number(file, "time");
    snapshot.case_name = text_attribute(context, file, "case_name");
    snapshot.scheme_name = text_attribute(context, file, "scheme_name");
    snapshot.scheme_label = text_attribute(context, file, "scheme_label");
    if (!*snapshot.scheme_label)
        snapshot.scheme_label =
            strcmp(snapshot.scheme_name, "own") ? snapshot.scheme_name : snapshot.case_name;
    snapshot.quantity = text_attribute(context, file, "quantity");
    snapshot.geometry = text_attribute(context, file, "geometry");
    snapshot.solid = text_attribute(context, file, "solid_field");
    snapshot.fraction = text_attribute(context, file, "fraction_field");
    snapshot.eos = *snapshot.quantity ? "" : text_attribute(context, file, "eos");
    H5Fclose(file);
    if (!shape->dimension)
        fail(context, EXIT_BAD_INPUT, "%s is not a snapshot; give a run's folder, or its final.h5",
             snapshot.path);
    return snapshot;
}

bool has_dataset(Context *context, const Snapshot *snapshot, const char *dataset) {
    hid_t file = open_file(context, snapshot->path);
    int64_t cells[3];
    bool found = fs_hdf_get_shape(file, dataset, cells) > 0;
    H5Fclose(file);
    return found;
}

Grid read_box(Context *context, Arena *arena, const Snapshot *snapshot, const char *dataset, fs_box box) {
    Grid grid = snapshot->shape;
    for (int d = 0; d < 3; d++) {
        box.low[d] = box.low[d] < 0 ? 0 : box.low[d];
        box.high[d] = box.high[d] > grid.cells[d] ? grid.cells[d] : box.high[d];
        grid.cells[d] = box.high[d] - box.low[d];
        grid.edges[d] += box.low[d];
    }
    grid.values = NEW(arena, double, grid_count(&grid));
    hid_t file = open_file(context, snapshot->path);
    bool read = fs_hdf_get_box(file, dataset, grid.dimension, box, grid.values);
    H5Fclose(file);
    if (!read)
        fail(context, EXIT_BAD_INPUT, "%s has no field '%s'%s (it has %s)", snapshot->path, dataset,
             text_suggestion(context->arena, dataset, snapshot->fields),
             text_join(context->arena, snapshot->fields, ", "));
    return grid;
}

Grid read_field(Context *context, Arena *arena, const Snapshot *snapshot, const char *dataset) {
    return read_box(context, arena, snapshot, dataset, (fs_box){{0}, {INT64_MAX, INT64_MAX, INT64_MAX}});
}

int64_t cell_at(const Grid *grid, int d, double place) {
    int64_t bounds[2] = {0, grid->cells[d]};
    while (bounds[1] - bounds[0] > 1) {
        int64_t middle = (bounds[0] + bounds[1]) / 2;
        bounds[grid->edges[d][middle] > place] = middle;
    }
    return bounds[0];
}

double finest_spacing(const Grid *grid, int d) {
    double finest = INFINITY;
    for (int64_t n = 0; n < grid->cells[d]; n++)
        finest = fmin(finest, grid->edges[d][n + 1] - grid->edges[d][n]);
    return finest;
}

bool is_stretched(const Grid *grid, int d) {
    return finest_spacing(grid, d) * (double)grid->cells[d] < 0.998 * length_of(grid, d);
}

double cell_extent(const Grid *grid, int64_t n) {
    double extent = 1;
    for (int d = 0; d < 3; d++) {
        const double *edges = grid->edges[d] + n / stride_of(grid, d) % grid->cells[d];
        extent *= edges[1] - edges[0];
    }
    return extent;
}

/* A place lies between the centres of two cells. */
typedef struct {
    int64_t cells[2];
    double weights[2];
} Between;

static Between between_cells(const Grid *grid, int d, double place) {
    int64_t cell = cell_at(grid, d, place);
    double centre = centre_of(grid, d, cell);
    int64_t next = place < centre ? cell - 1 : cell + 1;
    if (next < 0 || next == grid->cells[d]) return (Between){{cell, cell}, {1, 0}};
    double share = (place - centre) / (centre_of(grid, d, next) - centre);
    return (Between){{cell, next}, {1 - share, share}};
}

double interpolate(const Grid *grid, const double point[3]) {
    Between along[3];
    for (int d = 0; d < grid->dimension; d++) along[d] = between_cells(grid, d, point[d]);
    double sum = 0;
    double weights = 0;
    for (int corner = 0; corner < 1 << grid->dimension; corner++) {
        int64_t cell = 0;
        double weight = 1;
        for (int d = 0; d < grid->dimension; d++) {
            cell += stride_of(grid, d) * along[d].cells[corner >> d & 1];
            weight *= along[d].weights[corner >> d & 1];
        }
        if (isnan(grid->values[cell])) continue;
        sum += weight * grid->values[cell];
        weights += weight;
    }
    return weights > 0 ? sum / weights : (double)NAN;
}

double value_at_point(const Grid *grid, const double point[3]) {
    int64_t cell = 0;
    for (int d = 0; d < grid->dimension; d++) cell += stride_of(grid, d) * cell_at(grid, d, point[d]);
    return isnan(grid->values[cell]) ? (double)NAN : interpolate(grid, point);
}

static Grid restrict_along(Arena *arena, Grid grid, int d, const Grid *other) {
    Grid result = grid;
    const int64_t from = grid.cells[d];
    const int64_t to = other->cells[d];
    const int64_t stride = stride_of(&grid, d);
    result.cells[d] = to;
    result.edges[d] = other->edges[d];
    result.values = NEW(arena, double, grid_count(&result));
    for (int64_t n = 0; n < grid_count(&result); n++) {
        const double *span = result.edges[d] + n / stride % to;
        const double *line = grid.values + n / stride / to * from * stride + n % stride;
        for (int64_t cell = cell_at(&grid, d, span[0]); cell < from && grid.edges[d][cell] < span[1];
             cell++) {
            double overlap = fmin(span[1], grid.edges[d][cell + 1]) - fmax(span[0], grid.edges[d][cell]);
            result.values[n] += line[cell * stride] * (overlap / (span[1] - span[0]));
        }
    }
    return result;
}

Grid restrict_grid(Arena *arena, Grid grid, const Grid *other) {
    for (int d = 0; d < grid.dimension; d++) grid = restrict_along(arena, grid, d, other);
    return grid;
}
