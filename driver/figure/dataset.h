/* Fields of finished runs, read into memory, and what figures and studies compute from them. */
#pragma once
#include "driver/shell/system.h"
#include "support/hdf_read.h"

typedef struct {
    int dimension;
    int64_t cells[3];
    const double *edges[3]; /* one more than there are cells */
    double *values;         /* x fastest */
} Grid;

typedef struct {
    const char *path;
    Grid shape; /* without values */
    double time;
    const char *case_name, *scheme_name, *scheme_label, *geometry;
    const char *solid;    /* the field that is 1 in a body, or "" */
    const char *fraction; /* the field that is the share of fluid in a cell, or "" */
    const char *eos;      /* of a single gas, or "" */
    const char *quantity; /* for derivatives: their label, with {} for the field; or "" */
    Strings fields;
} Snapshot;

static inline int64_t grid_count(const Grid *grid) {
    return grid->cells[0] * grid->cells[1] * grid->cells[2];
}

static inline int64_t stride_of(const Grid *grid, int d) {
    return d == 0 ? 1 : d == 1 ? grid->cells[0] : grid->cells[0] * grid->cells[1];
}

static inline double length_of(const Grid *grid, int d) {
    return grid->edges[d][grid->cells[d]] - grid->edges[d][0];
}
static inline double centre_of(const Grid *grid, int d, int64_t cell) {
    return (grid->edges[d][cell] + grid->edges[d][cell + 1]) / 2;
}

/* The last cell that starts at or before `place`, or else the first. */
int64_t cell_at(const Grid *grid, int d, double place);
double finest_spacing(const Grid *grid, int d);
bool is_stretched(const Grid *grid, int d);
double cell_extent(const Grid *grid, int64_t n); /* the product of its sides */

/* Linear between the centres of the cells that have values. NaN if none of those around the point has. */
double interpolate(const Grid *grid, const double point[3]);

/* Likewise, but NaN wherever the point's own cell has no value. */
double value_at_point(const Grid *grid, const double point[3]);

/* The paths of the numbered ones, in order. */
Strings snapshots_in(Context *context, const char *folder);

/* `run` is a snapshot, or a run's folder, which stands for its last state. */
Snapshot open_snapshot(Context *context, const char *run);

/* The values are in `arena`. A box that reaches outside the grid is cut back. */
Grid read_box(Context *context, Arena *arena, const Snapshot *snapshot, const char *dataset, fs_box box);
Grid read_field(Context *context, Arena *arena, const Snapshot *snapshot, const char *dataset);
bool has_dataset(Context *context, const Snapshot *snapshot, const char *dataset);

/* The mean of `grid` over each cell of another grid on the same domain; its integral is kept. */
Grid restrict_grid(Arena *arena, Grid grid, const Grid *other);
