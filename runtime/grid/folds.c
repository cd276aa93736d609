#include "runtime/grid/folds.h"

#include "runtime/grid/storage.h"

static bool is_boundary(const fs_grid *grid, const fs_block *block, int d, int side) {
    return !grid->solver->periodic[d] && fs_side_neighbor(block, d, side).rank < 0;
}

fs_box fs_with_spill(const fs_grid *grid, const fs_block *block, fs_box box, const int spill[3]) {
    for (int d = 0; d < 3; d++) {
        if (spill[d] && is_boundary(grid, block, d, 0)) box.low[d] -= spill[d];
        if (spill[d] && is_boundary(grid, block, d, 1)) box.high[d] += spill[d];
    }
    return box;
}

/* In the opposite order to a fill's. Layers go one at a time where they could meet in a cell: among a GPU's
 * threads, and in a block that is thinner than its halo. */
void fs_fold_ghosts(const fs_grid *grid, fs_block *block, const fs_fold *fold, const int *fields) {
    fs_box whole = {{0}, {block->cells[0], block->cells[1], block->cells[2]}};
    for (int d = 2; d >= 0; d--) {
        int earlier[3] = {d > 0 ? fold->depth[0] : 0, d > 1 ? fold->depth[1] : 0, 0};
        fs_launch launch = fs_new_launch(grid, block, fs_with_spill(grid, block, whole, earlier));
        launch.arg[0] = fs_field_view(grid, block, fields[fold->argument]);
        launch.arg[1] = fs_field_view(grid, block, fields[fold->primal]);
        launch.normal = d;
        launch.cells = block->cells[d];
        int layers = fs_device_is_host && fold->depth[d] <= block->cells[d] ? fold->depth[d] : 1;
        for (int depth = fold->depth[d]; depth > 0; depth -= layers)
            for (int side = 0; side < 2; side++) {
                if (!fold->rules[d][side] || !is_boundary(grid, block, d, side)) continue;
                launch.box.low[d] = side ? block->cells[d] + depth - layers : -depth;
                launch.box.high[d] = launch.box.low[d] + layers;
                fold->rules[d][side](&launch);
                fs_device_flush();
            }
    }
}
