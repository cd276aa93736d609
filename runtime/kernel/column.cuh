/* What generated CUDA kernels share: launch shapes, register rings and block reductions. */
#pragma once
#include <cuda_runtime.h>

#include "runtime/device/cuda_calls.h"
#include "runtime/kernel/ghost.h"

template <class T, int N, int WIDE = 1> struct uniforms {
    T values[N];
    double wide[WIDE]; /* for formulas of position, where T is narrower */
};

extern __shared__ double shared_memory[];

/* Makes room for the newest plane. The indices are constants, so the ring stays in registers. */
template <int PLANES, int MEMBERS> __device__ inline void age(real (&ring)[PLANES][MEMBERS]) {
#pragma unroll
    for (int plane = PLANES - 1; plane > 0; plane--)
#pragma unroll
        for (int member = 0; member < MEMBERS; member++) ring[plane][member] = ring[plane - 1][member];
}

/* Leaves the block's total in its own place among the partial results; fs_cuda_gather combines those. */
template <int THREADS>
__device__ inline void reduce_block(fs_reduction kind, double value, double *partials, int reduction) {
    const int thread = (int)threadIdx.x;
    __syncthreads();
    shared_memory[thread] = value;
    for (int half = THREADS / 2; half > 0; half /= 2) {
        __syncthreads();
        if (thread < half)
            shared_memory[thread] = fs_combine(kind, shared_memory[thread], shared_memory[thread + half]);
    }
    if (thread == 0) partials[(int64_t)reduction * gridDim.x + blockIdx.x] = shared_memory[0];
}

/* How a box is cut into the columns that blocks march through. Blocks are numbered along x first. */
struct columns {
    int size[3], count[3];
};

static inline columns cut_columns(const fs_box &box, int tile_x, int tile_y, int march) {
    /* Long marches repeat less at their start, but a GPU needs some thousands of blocks. */
    enum { ENOUGH_BLOCKS = 2048, SHORTEST = 16, LONGEST = 128 };
    columns cut = {{tile_x, tile_y, 1}, {1, 1, 1}};
    for (cut.size[march] = LONGEST;; cut.size[march] /= 2) {
        for (int d = 0; d < 3; d++)
            cut.count[d] = (int)((box.high[d] - box.low[d] + cut.size[d] - 1) / cut.size[d]);
        if ((int64_t)cut.count[0] * cut.count[1] * cut.count[2] >= ENOUGH_BLOCKS ||
            cut.size[march] == SHORTEST)
            return cut;
    }
}

__device__ inline void find_column(const fs_box &box, const columns &cut, int64_t corner[3], int size[3]) {
    unsigned block = blockIdx.x;
#pragma unroll
    for (int d = 0; d < 3; d++) {
        corner[d] = box.low[d] + (int64_t)(block % (unsigned)cut.count[d]) * cut.size[d];
        size[d] = box.high[d] - corner[d] < cut.size[d] ? (int)(box.high[d] - corner[d]) : cut.size[d];
        block /= (unsigned)cut.count[d];
    }
}

#define CELL(argument, component, i, j, k)                                                                   \
    FS_CELL(&l, argument, component, corner[0] + (i), corner[1] + (j), corner[2] + (k))

#define TABLE(d, column, n) l.tables[d].origin[(column)*l.tables[d].pitch + corner[d] + (n)]

template <class Uniforms>
static void launch_columns(void (*kernel)(fs_launch, Uniforms, columns), const fs_launch *launch, Uniforms u,
                           columns cut, int threads, int shared_bytes, int reductions, uint64_t sums) {
    const unsigned blocks = (unsigned)cut.count[0] * (unsigned)cut.count[1] * (unsigned)cut.count[2];
    fs_launch l = *launch;
    if (reductions)
        l.reduced = (double *)fs_reserve_scratch(l.scratch, sizeof(double) * blocks * (size_t)reductions);
    if (shared_bytes > 48 << 10)
        FS_CUDA(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize, shared_bytes));
    void *arguments[] = {&l, &u, &cut};
    FS_CUDA(cudaLaunchKernel(kernel, dim3(blocks), dim3((unsigned)threads), arguments, (size_t)shared_bytes));
    if (reductions) fs_cuda_gather(launch->reduced, l.reduced, blocks, reductions, sums);
}

template <class Uniforms>
static void launch_cells(void (*kernel)(fs_launch, Uniforms), const fs_launch *launch, Uniforms u) {
    fs_launch l = *launch;
    int64_t cells = 1;
    for (int d = 0; d < 3; d++) cells *= l.box.high[d] - l.box.low[d];
    void *arguments[] = {&l, &u};
    FS_CUDA(cudaLaunchKernel(kernel, dim3((unsigned)((cells + 127) / 128)), dim3(128), arguments));
}

/* The cell of this thread in launch_cells; false beyond the last. */
__device__ inline bool find_cell(const fs_box &box, int64_t at[3]) {
    int64_t cell = (int64_t)blockIdx.x * blockDim.x + threadIdx.x;
#pragma unroll
    for (int d = 0; d < 3; d++) {
        at[d] = box.low[d] + cell % (box.high[d] - box.low[d]);
        cell /= box.high[d] - box.low[d];
    }
    return cell == 0;
}
