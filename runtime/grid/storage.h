/* The memory of a block's fields and tables, and how a field is updated in place. Nothing here is collective.
 */
#pragma once
#include "runtime/grid/grid.h"

void fs_allocate_storage(const fs_grid *grid, fs_block *block);
void fs_free_storage(const fs_grid *grid, fs_block *block);

/* Once the constants are set. */
void fs_compute_tables(const fs_grid *grid);

fs_layout fs_field_layout(const fs_grid *grid, const fs_block *block, int field);
fs_view fs_field_view(const fs_grid *grid, const fs_block *block, int field);
fs_strided fs_field_at(const fs_grid *grid, const fs_block *block, int field, const int64_t cell[3]);
void fs_clear_field(const fs_grid *grid, int field);
void fs_trade_memory(fs_storage *a, fs_storage *b);

/* The host's copy, which on the host is the field itself. */
fs_view fs_host_view(const fs_grid *grid, const fs_block *block, int field);
void fs_copy_to_host(const fs_grid *grid, int field);
void fs_copy_from_host(const fs_grid *grid, int field);

/* Between the first and the last of these, a kernel writes through the second. */
void fs_prepare_update(const fs_grid *grid, fs_block *block, int field);
fs_view fs_update_view(const fs_grid *grid, const fs_block *block, int field);
void fs_finish_update(const fs_grid *grid, fs_block *block, int field);
