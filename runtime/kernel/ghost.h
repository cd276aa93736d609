/* Applies a generated ghost rule to one cell, on the host or on the device. */
#pragma once
#include "runtime/kernel/scalar.h"

/* Writes the components, and then a label that is 0 unless they are prescribed. `at` is the cell's global
 * index. */
typedef void fs_ghost_rule(const double *u, const double *at, const double *mirror, const double *nearest,
                           double *out);

/* From the binomial weight of one offset to that of the next. */
FS_INLINE double fs_next_weight(double weight, int offset, int reach) {
    return weight * (reach - offset) / (reach + offset + 1);
}

/* Averages prescribed values of one label along the boundary, as diffusion passes would. `sum` starts at
 * zero. */
FS_INLINE void fs_smooth_ghost(const fs_launch *l, fs_ghost_rule *rule, int components, const double *u,
                               const double *at, const double *mirror, const double *nearest, double *value,
                               double *sum) {
    const int a = (l->normal + 1) % 3, b = (l->normal + 2) % 3;
    const double label = value[components];
    double moved[3] = {at[0], at[1], at[2]}, outer = 1;
    for (int m = -l->reach[a]; m <= l->reach[a]; outer = fs_next_weight(outer, m++, l->reach[a])) {
        double weight = outer;
        for (int n = -l->reach[b]; n <= l->reach[b]; weight = fs_next_weight(weight, n++, l->reach[b])) {
            moved[a] = at[a] + m, moved[b] = at[b] + n;
            rule(u, moved, mirror, nearest, value);
            if (value[components] != label) continue;
            for (int c = 0; c < components; c++) sum[c] += weight * value[c];
            sum[components] += weight;
        }
    }
    for (int c = 0; c < components; c++) value[c] = sum[c] / sum[components];
}

/* `work` holds 4 * (components + 1) doubles. */
FS_INLINE __attribute__((always_inline)) void fs_fill_ghost(const fs_launch *l, fs_ghost_rule *rule,
                                                            int components, const double *u, int64_t i,
                                                            int64_t j, int64_t k, double *work) {
    const int size = components + 1;
    double *mirror = work, *nearest = mirror + size, *value = nearest + size, *sum = value + size;
    const double at[3] = {(double)(l->first[0] + i), (double)(l->first[1] + j), (double)(l->first[2] + k)};
    const int64_t along = l->normal == 0 ? i : l->normal == 1 ? j : k;
    const int64_t stride = l->normal == 0 ? 1 : l->normal == 1 ? l->arg[0].row : l->arg[0].plane;
    const int64_t inward = along < 0 ? -along : l->cells - 1 - along;
    store *ghost = FS_CELL(l, 0, 0, i, j, k);
    for (int c = 0; c < components; c++) {
        nearest[c] = s_load(ghost + c * l->pitch + inward * stride);
        mirror[c] = s_load(ghost + c * l->pitch + (2 * inward + (along < 0 ? -1 : 1)) * stride);
    }
    rule(u, at, mirror, nearest, value);
    if (value[components] != 0 && l->reach[0] + l->reach[1] + l->reach[2]) {
        for (int c = 0; c <= components; c++) sum[c] = 0;
        fs_smooth_ghost(l, rule, components, u, at, mirror, nearest, value, sum);
    }
    for (int c = 0; c < components; c++) s_store(ghost + c * l->pitch, value[c]);
}
