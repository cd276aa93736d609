/* Applies a generated ghost rule to one cell, on the host or on the device. */
#pragma once
#include "runtime/kernel/scalar.h"

typedef struct {
    const double *values; /* the uniforms */
    double at[3];         /* the cell's global index */
    const double *mirror, *nearest;
    double offset[3];   /* within the rule's window */
    const double *sums; /* of its terms over the window */
} fs_ghost_inputs;

typedef void fs_ghost_part(const fs_ghost_inputs *in, double *out);

FS_INLINE __attribute__((always_inline)) void fs_sum_window(fs_ghost_inputs *in, const double reach[3],
                                                            fs_ghost_part *find_terms, int count,
                                                            double *terms, double *sums) {
    for (int k = -(int)reach[2]; k <= reach[2]; k++)
        for (int j = -(int)reach[1]; j <= reach[1]; j++)
            for (int i = -(int)reach[0]; i <= reach[0]; i++) {
                in->offset[0] = i;
                in->offset[1] = j;
                in->offset[2] = k;
                find_terms(in, terms);
                for (int n = 0; n < count; n++) sums[n] += terms[n];
            }
}

/* `work` holds 3 * components + 2 * terms doubles. A window of the one cell is not summed. */
FS_INLINE __attribute__((always_inline)) void fs_fill_ghost(const fs_launch *l, fs_ghost_part *find_reach,
                                                            fs_ghost_part *find_terms,
                                                            fs_ghost_part *find_values, int components,
                                                            int terms, const double *uniforms, int64_t i,
                                                            int64_t j, int64_t k, double *work) {
    double *mirror = work;
    double *nearest = mirror + components;
    double *value = nearest + components;
    double *sums = value + components;
    const int64_t along = l->normal == 0 ? i : l->normal == 1 ? j : k;
    const int64_t stride = l->normal == 0 ? 1 : l->normal == 1 ? l->arg[0].row : l->arg[0].plane;
    const int64_t inward = along < 0 ? -along : l->cells - 1 - along;
    store *ghost = FS_CELL(l, 0, 0, i, j, k);
    for (int c = 0; c < components; c++) {
        nearest[c] = s_load(ghost + c * l->pitch + inward * stride);
        mirror[c] = s_load(ghost + c * l->pitch + (2 * inward + (along < 0 ? -1 : 1)) * stride);
    }
    fs_ghost_inputs in = {
        uniforms, {(double)(l->first[0] + i), (double)(l->first[1] + j), (double)(l->first[2] + k)},
        mirror,   nearest,
        {0},      sums};
    double reach[3] = {0};
    for (int n = 0; n < terms; n++) sums[n] = 0;
    find_reach(&in, reach);
    if (reach[0] + reach[1] + reach[2] > 0) fs_sum_window(&in, reach, find_terms, terms, sums + terms, sums);
    find_values(&in, value);
    for (int c = 0; c < components; c++) s_store(ghost + c * l->pitch, value[c]);
}
