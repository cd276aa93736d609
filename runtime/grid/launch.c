/* Runs one kernel on all blocks: the interior while messages travel, the rim, and then reductions. */
#include "runtime/grid/deferred.h"
#include "runtime/grid/folds.h"
#include "runtime/grid/halo.h"
#include "runtime/grid/sparse.h"
#include "runtime/grid/storage.h"

typedef struct {
    const fs_kernel *kernel;
    fs_kernel_function *function;
    const int *fields;
    bool in_place[FS_MAX_ARGUMENTS]; /* written, and also read at other cells */
    bool is_read[FS_MAX_ARGUMENTS];  /* by any argument */
    int rim[3];                      /* how deep the cells lie that have to wait for messages */
} Job;

static bool has_halo(const fs_kernel *kernel, int n) {
    const int *halo = kernel->arguments[n].halo;
    return halo[0] || halo[1] || halo[2];
}

static void run_whole_box(const fs_grid *grid, fs_block *block, const Job *job, fs_box box) {
    if (box.low[0] >= box.high[0] || box.low[1] >= box.high[1] || box.low[2] >= box.high[2]) return;
    for (int d = 0; d < 3; d++)
        if (job->kernel->flat >> d & 1) box.high[d] = box.low[d] + 1;
    fs_launch launch = fs_new_launch(grid, block, box);
    for (int n = 0; n < job->kernel->argument_count; n++)
        launch.arg[n] = job->in_place[n] ? fs_update_view(grid, block, job->fields[n])
                                         : fs_field_view(grid, block, job->fields[n]);
    job->function(&launch);
}

static void run_box(const fs_grid *grid, fs_block *block, const Job *job, fs_box box) {
    if (!job->kernel->mask || !fs_device_is_host) {
        run_whole_box(grid, block, job, box);
        return;
    }
    const fs_cover *cover = fs_cover_of(grid, block, job->fields[job->kernel->mask - 1]);
    for (int n = 0; n < cover->count; n++) {
        fs_box part = cover->boxes[n];
        for (int d = 0; d < 3; d++) {
            if (part.low[d] < box.low[d]) part.low[d] = box.low[d];
            if (part.high[d] > box.high[d]) part.high[d] = box.high[d];
        }
        run_whole_box(grid, block, job, part);
    }
}

static fs_box interior_of(const fs_block *block, const Job *job) {
    fs_box box;
    for (int d = 0; d < 3; d++) {
        int low = fs_side_neighbor(block, d, 0).rank;
        int high = fs_side_neighbor(block, d, 1).rank;
        int64_t rim = job->rim[d];
        bool waits_low = low >= 0 && low != fs_rank();
        bool waits_high = high >= 0 && high != fs_rank();
        if (2 * rim > block->cells[d] && (waits_low || waits_high))
            return (fs_box){{0}, {block->cells[0], block->cells[1], 0}};
        box.low[d] = waits_low ? rim : 0;
        box.high[d] = block->cells[d] - (waits_high ? rim : 0);
    }
    return box;
}

static void run_interior(fs_grid *grid, fs_block *block, const void *context) {
    const Job *job = context;
    double neutral[FS_MAX_REDUCTIONS];
    int count = job->kernel->reduction_count;
    for (int n = 0; n < count; n++) neutral[n] = fs_neutral(job->kernel->reductions[n].kind);
    if (count) fs_device_upload(block->reduced, neutral, (size_t)count * sizeof(double));
    for (int n = 0; n < job->kernel->argument_count; n++) {
        if (job->in_place[n]) fs_prepare_update(grid, block, job->fields[n]);
        if (job->kernel->arguments[n].written) fs_forget_cover(block, job->fields[n]);
        /* A field that is wholly replaced can start its slides afresh. */
        if (!job->is_read[n]) block->storage[job->fields[n]].slides = 0;
    }
    run_box(grid, block, job, fs_with_spill(grid, block, interior_of(block, job), job->kernel->spill));
}

static void run_rim(fs_grid *grid, fs_block *block, const void *context) {
    fs_box rest = {{0}, {block->cells[0], block->cells[1], block->cells[2]}};
    fs_box interior = interior_of(block, context);
    for (int d = 2; d >= 0; d--) {
        fs_box low = rest;
        fs_box high = rest;
        low.high[d] = rest.low[d] = interior.low[d];
        high.low[d] = rest.high[d] = interior.high[d];
        run_box(grid, block, context, low);
        run_box(grid, block, context, high);
    }
}

static void run_folds(fs_grid *grid, fs_block *block, const void *context) {
    const Job *job = context;
    for (int n = 0; n < job->kernel->fold_count; n++)
        fs_fold_ghosts(grid, block, &job->kernel->folds[n], job->fields);
}

static void complete_reductions(fs_grid *grid, const fs_kernel *kernel) {
    double totals[2][FS_MAX_REDUCTIONS], partial[FS_MAX_REDUCTIONS];
    int count = kernel->reduction_count;
    int used[2] = {0, 0};
    for (int n = 0; n < count; n++) {
        totals[FS_MAX][n] = fs_neutral(FS_MAX);
        totals[FS_SUM][n] = fs_neutral(FS_SUM);
    }
    for (int block = 0; block < grid->block_count; block++) {
        fs_device_download(partial, grid->blocks[block].reduced, (size_t)count * sizeof(double));
        for (int n = 0; n < count; n++) {
            fs_reduction kind = kernel->reductions[n].kind;
            totals[kind][n] = fs_combine(kind, totals[kind][n], partial[n]);
            used[kind] = n + 1;
        }
    }
    fs_all_reduce(FS_MAX, totals[FS_MAX], used[FS_MAX]);
    fs_all_reduce(FS_SUM, totals[FS_SUM], used[FS_SUM]);
    for (int n = 0; n < count; n++)
        grid->scalars[kernel->reductions[n].scalar] = totals[kernel->reductions[n].kind][n];
}

static void find_hazards(Job *job) {
    const fs_kernel *kernel = job->kernel;
    for (int n = 0; n < kernel->argument_count; n++)
        for (int other = 0; other < kernel->argument_count; other++) {
            if (kernel->arguments[other].written || job->fields[other] != job->fields[n]) continue;
            job->is_read[n] = true;
            job->in_place[n] |= kernel->arguments[n].written && has_halo(kernel, other);
        }
}

void fs_launch_kernel(fs_grid *grid, int kernel_index, const int *fields) {
    enum { VECTOR_CELLS = 16 };
    const fs_kernel *kernel = &grid->solver->kernels[kernel_index];
    Job job = {.kernel = kernel, .fields = fields};
    job.function = kernel->function ? kernel->function : fs_deferred_kernel(kernel->name);
    find_hazards(&job);
    bool overlaps = grid->partition.overlaps && grid->awaited_count && !kernel->folds;
    for (int n = 0; overlaps && n < kernel->argument_count; n++)
        for (int d = 0; d < 3; d++)
            if (kernel->arguments[n].halo[d] > job.rim[d])
                job.rim[d] = d ? kernel->arguments[n].halo[d] : VECTOR_CELLS;

    if (overlaps) fs_for_blocks(grid, run_interior, &job);
    fs_finish_ghosts(grid);
    fs_for_blocks(grid, overlaps ? run_rim : run_interior, &job);

    for (int n = 0; n < kernel->argument_count; n++)
        for (int block = 0; job.in_place[n] && block < grid->block_count; block++)
            fs_finish_update(grid, &grid->blocks[block], fields[n]);
    if (kernel->fold_count) fs_for_blocks(grid, run_folds, &job);
    if (kernel->reduction_count) complete_reductions(grid, kernel);
}

void fs_trade_fields(fs_grid *grid, int a, int b) {
    fs_finish_ghosts(grid);
    for (int n = 0; n < grid->block_count; n++)
        fs_trade_memory(&grid->blocks[n].storage[a], &grid->blocks[n].storage[b]);
}
