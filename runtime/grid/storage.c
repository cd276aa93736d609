#include "runtime/grid/storage.h"

#include <stdlib.h>
#include <string.h>

/* With FLUXSMITH_POISON set, all memory starts as NaN, so that reading what nobody wrote shows. */
static int fill_byte(void) { return getenv("FLUXSMITH_POISON") ? 0xff : 0; }

fs_layout fs_field_layout(const fs_grid *grid, const fs_block *block, int field) {
    return fs_lay_out(&grid->partition, block->cells, grid->solver->fields[field].components);
}

static size_t field_bytes(const fs_grid *grid, const fs_block *block, int field) {
    return (size_t)(fs_field_layout(grid, block, field).total * grid->solver->fields[field].element_bytes);
}

/* Fields of one size share a spare. */
static fs_storage *spare_of(const fs_grid *grid, const fs_block *block, int field) {
    int first = 0;
    while (!fs_same_size(&grid->solver->fields[first], &grid->solver->fields[field])) first++;
    return &block->storage[grid->solver->field_count + first];
}

void fs_allocate_storage(const fs_grid *grid, fs_block *block) {
    size_t count = (size_t)grid->solver->field_count;
    block->storage = fs_alloc(2 * count, sizeof *block->storage);
    block->links = fs_alloc(count, sizeof *block->links);
    block->reduced = fs_device_alloc(FS_MAX_REDUCTIONS * sizeof(double), 0);
    for (int field = 0; field < grid->solver->field_count; field++) {
        block->storage[field].memory = fs_device_alloc(field_bytes(grid, block, field), fill_byte());
        fs_storage *spare = spare_of(grid, block, field);
        if (grid->solver->fields[field].updated_in_place && !fs_slides(&grid->partition) && !spare->memory)
            spare->memory = fs_device_alloc(field_bytes(grid, block, field), fill_byte());
    }
}

void fs_free_storage(const fs_grid *grid, fs_block *block) {
    for (int n = 0; n < 2 * grid->solver->field_count; n++) {
        fs_device_free(block->storage[n].memory);
        free(block->storage[n].host_copy);
    }
    for (int field = 0; field < grid->solver->field_count; field++)
        for (fs_link *link = block->links[field]; link < block->links[field] + FS_DIRECTIONS; link++) {
            fs_buffer_free(&link->outgoing);
            fs_buffer_free(&link->incoming);
        }
    for (int d = 0; d < 3; d++) fs_device_free(block->tables[d]);
    fs_device_free(block->scratch.memory);
    fs_device_free(block->reduced);
    free(block->links);
    free(block->storage);
}

void fs_compute_tables(const fs_grid *grid) {
    for (fs_block *block = grid->blocks; block < grid->blocks + grid->block_count; block++)
        for (int d = 0; d < 3; d++) {
            const fs_table *table = &grid->solver->tables[d];
            size_t count = (size_t)(table->columns * fs_table_length(block, d));
            if (!count) continue;
            double *values = fs_alloc(count, sizeof *values);
            table->function(grid->scalars, block->first[d] - FS_TABLE_MARGIN, fs_table_length(block, d),
                            values);
            if (!block->tables[d]) block->tables[d] = fs_device_alloc(count * sizeof *values, 0);
            fs_device_upload(block->tables[d], values, count * sizeof *values);
            free(values);
        }
}

void *fs_reserve_scratch(fs_scratch *scratch, size_t bytes) {
    if (scratch->bytes < bytes) {
        fs_device_free(scratch->memory);
        *scratch = (fs_scratch){fs_device_alloc(bytes, fill_byte()), bytes};
    }
    return scratch->memory;
}

static fs_view view_of(const fs_grid *grid, const fs_block *block, int field, char *memory, int slides) {
    fs_layout layout = fs_field_layout(grid, block, field);
    return (fs_view){memory +
                         (layout.origin - slides * layout.slide) * grid->solver->fields[field].element_bytes,
                     layout.row, layout.plane};
}

fs_view fs_field_view(const fs_grid *grid, const fs_block *block, int field) {
    return view_of(grid, block, field, block->storage[field].memory, block->storage[field].slides);
}

fs_strided fs_field_at(const fs_grid *grid, const fs_block *block, int field, const int64_t cell[3]) {
    fs_view view = fs_field_view(grid, block, field);
    int64_t bytes = grid->solver->fields[field].element_bytes;
    return (fs_strided){.start = (char *)view.origin +
                                 (cell[0] + cell[1] * view.row + cell[2] * view.plane) * bytes,
                        .pitch = fs_field_layout(grid, block, field).pitch * bytes,
                        .row = view.row * bytes,
                        .plane = view.plane * bytes};
}

void fs_clear_field(const fs_grid *grid, int field) {
    for (fs_block *block = grid->blocks; block < grid->blocks + grid->block_count; block++)
        fs_device_clear(block->storage[field].memory, field_bytes(grid, block, field));
}

fs_view fs_host_view(const fs_grid *grid, const fs_block *block, int field) {
    return fs_device_is_host ? fs_field_view(grid, block, field)
                             : view_of(grid, block, field, block->storage[field].host_copy, 0);
}

void fs_copy_to_host(const fs_grid *grid, int field) {
    for (fs_block *block = grid->blocks; !fs_device_is_host && block < grid->blocks + grid->block_count;
         block++) {
        fs_storage *storage = &block->storage[field];
        if (!storage->host_copy) storage->host_copy = fs_alloc(field_bytes(grid, block, field), 1);
        fs_device_download(storage->host_copy, storage->memory, field_bytes(grid, block, field));
    }
}

void fs_copy_from_host(const fs_grid *grid, int field) {
    for (fs_block *block = grid->blocks; !fs_device_is_host && block < grid->blocks + grid->block_count;
         block++)
        fs_device_upload(block->storage[field].memory, block->storage[field].host_copy,
                         field_bytes(grid, block, field));
}

void fs_trade_memory(fs_storage *a, fs_storage *b) {
    fs_storage first = *a;
    a->memory = b->memory;
    a->slides = b->slides;
    b->memory = first.memory;
    b->slides = first.slides;
}

/* A field that has used up its margin is moved back to the start. */
void fs_prepare_update(const fs_grid *grid, fs_block *block, int field) {
    fs_storage *storage = &block->storage[field];
    if (storage->slides < fs_most_slides(&grid->partition)) return;
    size_t distance = (size_t)(fs_most_slides(&grid->partition) * fs_field_layout(grid, block, field).slide *
                               grid->solver->fields[field].element_bytes);
    memmove(storage->memory + distance, storage->memory, field_bytes(grid, block, field) - distance);
    storage->slides = 0;
}

fs_view fs_update_view(const fs_grid *grid, const fs_block *block, int field) {
    const fs_storage *storage = &block->storage[field];
    if (fs_slides(&grid->partition)) return view_of(grid, block, field, storage->memory, storage->slides + 1);
    return view_of(grid, block, field, spare_of(grid, block, field)->memory, 0);
}

void fs_finish_update(const fs_grid *grid, fs_block *block, int field) {
    if (fs_slides(&grid->partition))
        block->storage[field].slides++;
    else
        fs_trade_memory(&block->storage[field], spare_of(grid, block, field));
}
