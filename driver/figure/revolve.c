#include "driver/figure/revolve.h"

/* Samples along each side of a cell, by dimension. A jump's share of a cell comes out to about 1 %. */
static const int SAMPLES[] = {0, 256, 24, 8};

bool covers_radii(const Grid *radial, const Grid *other) {
    double farthest = 0;
    for (int d = 0; d < other->dimension; d++) {
        const double *edges = other->edges[d];
        farthest = hypot(farthest, fmax(fabs(edges[0]), fabs(edges[other->cells[d]])));
    }
    return radial->edges[0][0] == 0 && farthest <= length_of(radial, 0) && !is_stretched(radial, 0);
}

static double value_at(const Grid *radial, const double point[3], int along) {
    double radius = sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2]);
    double value = radial->values[(int64_t)(radius / length_of(radial, 0) * (double)radial->cells[0])];
    return along < 0 ? value : value * point[along] / radius;
}

static double cell_mean(const Grid *radial, const Grid *grid, int64_t cell, int along) {
    int counts[3] = {1, 1, 1};
    double first[3] = {0};
    double step[3] = {0};
    for (int d = 0; d < grid->dimension; d++) {
        const double *edges = grid->edges[d] + cell / stride_of(grid, d) % grid->cells[d];
        counts[d] = SAMPLES[grid->dimension];
        step[d] = (edges[1] - edges[0]) / counts[d];
        first[d] = edges[0] + step[d] / 2;
    }
    double sum = 0;
    for (int k = 0; k < counts[2]; k++)
        for (int j = 0; j < counts[1]; j++)
            for (int i = 0; i < counts[0]; i++) {
                double point[3] = {first[0] + i * step[0], first[1] + j * step[1], first[2] + k * step[2]};
                sum += value_at(radial, point, along);
            }
    return sum / (counts[0] * counts[1] * counts[2]);
}

Grid revolve_grid(Arena *arena, const Grid *radial, const Grid *other, int along) {
    Grid result = *other;
    result.values = NEW(arena, double, grid_count(other));
    for (int64_t n = 0; n < grid_count(other); n++) result.values[n] = cell_mean(radial, other, n, along);
    return result;
}
