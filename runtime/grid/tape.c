#include "runtime/grid/tape.h"

#include "runtime/grid/halo.h"
#include "runtime/grid/storage.h"
#include "support/arena.h"

#include <stdlib.h>

/* One allocation for each block. */
typedef struct {
    size_t room;
    char **memory;
} Shelf;

typedef struct {
    int shelf;
    size_t place, bytes;
    size_t total; /* with all below it */
} Entry;

struct fs_tape {
    Arena arena;
    LIST(Shelf) shelves;
    LIST(Entry) entries;
    LIST(double) numbers;
    size_t peak;
};

static fs_tape *tape_of(fs_grid *grid) {
    if (!grid->tape) grid->tape = fs_alloc(1, sizeof *grid->tape);
    return grid->tape;
}

static size_t block_cells(const fs_block *block) { return (size_t)fs_cell_count(block->cells); }

static void allocate_shelf(fs_grid *grid, fs_block *block, const void *context) {
    const Shelf *shelf = context;
    shelf->memory[block - grid->blocks] = fs_device_alloc(shelf->room * block_cells(block), 0);
}

void fs_extend_tape(fs_grid *grid, size_t bytes) {
    fs_tape *tape = tape_of(grid);
    Shelf shelf = {bytes, NEW(&tape->arena, char *, grid->block_count)};
    fs_for_blocks(grid, allocate_shelf, &shelf);
    *PUSH(&tape->arena, tape->shelves) = shelf;
}

void fs_free_tape(fs_grid *grid) {
    if (!grid->tape) return;
    EACH (shelf, grid->tape->shelves)
        for (int n = 0; n < grid->block_count; n++) fs_device_free(shelf->memory[n]);
    arena_free(&grid->tape->arena);
    free(grid->tape);
    grid->tape = NULL;
}

size_t fs_tape_room(const fs_grid *grid) {
    size_t room = 0;
    for (int n = 0; grid->tape && n < grid->tape->shelves.count; n++)
        room += grid->tape->shelves.items[n].room;
    return room;
}

size_t fs_tape_peak(const fs_grid *grid) { return grid->tape ? grid->tape->peak : 0; }

size_t fs_cell_bytes(const fs_grid *grid, int field) {
    return (size_t)grid->solver->fields[field].components * (size_t)grid->solver->fields[field].element_bytes;
}

typedef struct {
    Entry entry;
    int field;
    bool to_tape;
} Move;

static void move_block(fs_grid *grid, fs_block *block, const void *context) {
    const Move *move = context;
    const fs_field *field = &grid->solver->fields[move->field];
    char *shelf = grid->tape->shelves.items[move->entry.shelf].memory[block - grid->blocks];
    fs_strided packed = {.start = shelf + move->entry.place * block_cells(block),
                         .pitch = block->cells[0] * field->element_bytes};
    packed.row = packed.pitch * field->components;
    packed.plane = packed.row * block->cells[1];
    if (!move->to_tape) block->storage[move->field].slides = 0;
    fs_strided spread = fs_field_at(grid, block, move->field, (int64_t[3]){0});
    fs_device_copy(move->to_tape ? packed : spread, move->to_tape ? spread : packed, block->cells,
                   field->components, field->element_bytes);
    fs_device_flush();
}

/* A shelf takes whole large pages, so a small one would waste most of its own. */
static size_t entries_a_page(const fs_grid *grid, size_t bytes) {
    size_t count = ((size_t)2 << 20) / (bytes * block_cells(grid->blocks));
    return count < 1 ? 1 : count > 8 ? 8 : count;
}

void fs_push_field(fs_grid *grid, int field) {
    fs_tape *tape = tape_of(grid);
    Entry below = tape->entries.count ? tape->entries.items[tape->entries.count - 1] : (Entry){0};
    Entry entry = {below.shelf, below.place + below.bytes, fs_cell_bytes(grid, field), below.total};
    for (;; entry.shelf++, entry.place = 0) {
        if (entry.shelf == tape->shelves.count)
            fs_extend_tape(grid, entry.bytes * entries_a_page(grid, entry.bytes));
        if (entry.place + entry.bytes <= tape->shelves.items[entry.shelf].room) break;
    }
    entry.total += entry.bytes;
    if (entry.total > tape->peak) tape->peak = entry.total;
    *PUSH(&tape->arena, tape->entries) = entry;
    fs_for_blocks(grid, move_block, &(Move){entry, field, true});
}

void fs_peek_field(fs_grid *grid, int field, int depth) {
    fs_finish_ghosts(grid);
    fs_for_blocks(grid, move_block,
                  &(Move){grid->tape->entries.items[grid->tape->entries.count - 1 - depth], field, false});
}

void fs_drop_fields(fs_grid *grid, int count) { grid->tape->entries.count -= count; }

void fs_pop_field(fs_grid *grid, int field) {
    fs_peek_field(grid, field, 0);
    fs_drop_fields(grid, 1);
}

void fs_push_number(fs_grid *grid, double value) {
    fs_tape *tape = tape_of(grid);
    *PUSH(&tape->arena, tape->numbers) = value;
}

double fs_pop_number(fs_grid *grid) { return grid->tape->numbers.items[--grid->tape->numbers.count]; }
