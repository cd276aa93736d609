#include "runtime/grid/grid.h"

void fs_for_blocks(fs_grid *grid, void (*action)(fs_grid *, fs_block *, const void *), const void *context) {
    if (grid->block_count == 1) {
        action(grid, grid->blocks, context);
        return;
    }
#pragma omp parallel for num_threads(grid->block_count) schedule(static, 1)
    for (int n = 0; n < grid->block_count; n++) {
        fs_device_prepare_thread();
        action(grid, &grid->blocks[n], context);
    }
}

fs_launch fs_new_launch(const fs_grid *grid, fs_block *block, fs_box box) {
    fs_launch launch = {.pitch = fs_lay_out(&grid->partition, block->cells, 1).pitch,
                        .box = box,
                        .first = {block->first[0], block->first[1], block->first[2]},
                        .scalars = grid->scalars,
                        .reduced = block->reduced,
                        .scratch = &block->scratch};
    for (int d = 0; d < 3; d++)
        if (block->tables[d])
            launch.tables[d] = (fs_table_view){block->tables[d] + FS_TABLE_MARGIN, fs_table_length(block, d)};
    return launch;
}
