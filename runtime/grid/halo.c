#include "runtime/grid/halo.h"

#include "runtime/grid/storage.h"

static int opposite(int direction) { return FS_DIRECTIONS - 1 - direction; }
static bool fills_itself(const fs_block *block, int d, int side) {
    return fs_side_neighbor(block, d, side).rank < 0;
}

/* The block with its self-filled ghosts along the first `directions`, if the fill has corners. */
static fs_box widened(const fs_block *block, const fs_fill *fill, int directions) {
    fs_box box;
    for (int d = 0; d < 3; d++) {
        int depth = fill->corners && d < directions ? fill->halo[d] : 0;
        box.low[d] = fills_itself(block, d, 0) ? -depth : 0;
        box.high[d] = block->cells[d] + (fills_itself(block, d, 1) ? depth : 0);
    }
    return box;
}

static void copy_box(const fs_grid *grid, int field, fs_strided to, fs_strided from, fs_box box) {
    int64_t size[3] = {box.high[0] - box.low[0], box.high[1] - box.low[1], box.high[2] - box.low[2]};
    fs_device_copy(to, from, size, grid->solver->fields[field].components,
                   grid->solver->fields[field].element_bytes);
}

static void fill_layers(const fs_grid *grid, fs_block *block, const fs_fill *fill, int d, int side,
                        fs_box box) {
    int field = fill->field;
    if (grid->solver->periodic[d]) {
        int64_t source[3] = {box.low[0], box.low[1], box.low[2]};
        source[d] += side ? -block->cells[d] : block->cells[d];
        copy_box(grid, field, fs_field_at(grid, block, field, box.low),
                 fs_field_at(grid, block, field, source), box);
    } else if (fill->rules[d][side]) {
        fs_launch launch = fs_new_launch(grid, block, box);
        launch.arg[0] = fs_field_view(grid, block, field);
        launch.normal = d;
        launch.cells = block->cells[d];
        fill->rules[d][side](&launch);
    }
}

/* A block thinner than its halo is filled in rounds, each from the one before. Corners come from the ghosts
 * of earlier directions. */
static void fill_own_sides(const fs_grid *grid, fs_block *block, const fs_fill *fill) {
    for (int d = 0; d < 3; d++)
        for (int64_t done = 0, cells = block->cells[d]; done < fill->halo[d]; done += cells) {
            if (fill->corners || done) fs_device_flush();
            for (int side = 0; side < 2; side++) {
                int64_t layers = fill->halo[d] - done < cells ? fill->halo[d] - done : cells;
                fs_box box = widened(block, fill, d);
                box.low[d] = side ? cells + done : -done - layers;
                box.high[d] = box.low[d] + layers;
                if (fills_itself(block, d, side)) fill_layers(grid, block, fill, d, side, box);
            }
        }
}

static bool only_wraps(const fs_grid *grid, const fs_block *block, const fs_fill *fill) {
    for (int d = 0; d < 3; d++) {
        bool fills = fill->halo[d] && (fills_itself(block, d, 0) || fills_itself(block, d, 1));
        if (fills && (!grid->solver->periodic[d] || fill->halo[d] > block->cells[d])) return false;
    }
    return true;
}

/* Corners then come straight from the opposite corners, so that a GPU copies all in one launch. */
static void wrap_own_sides(const fs_grid *grid, fs_block *block, const fs_fill *fill) {
    for (int direction = 0; direction < FS_DIRECTIONS; direction++) {
        fs_box box;
        int64_t source[3];
        for (int d = 0; d < 3; d++) {
            int step = fs_step_of(direction, d);
            int64_t depth = fills_itself(block, d, 0) ? fill->halo[d] : 0;
            box.low[d] = step > 0 ? block->cells[d] : step * depth;
            box.high[d] = box.low[d] + (step ? depth : block->cells[d]);
            source[d] = box.low[d] - step * block->cells[d];
        }
        if (direction == FS_DIRECTIONS / 2 || !fs_box_cells(box)) continue;
        copy_box(grid, fill->field, fs_field_at(grid, block, fill->field, box.low),
                 fs_field_at(grid, block, fill->field, source), box);
    }
}

static bool trades(const fs_block *block, const fs_fill *fill, int direction) {
    if (block->neighbors[direction].rank < 0) return false;
    int steps = 0;
    for (int d = 0; d < 3; d++) {
        if (fs_step_of(direction, d) && !fill->halo[d]) return false;
        steps += fs_step_of(direction, d) != 0;
    }
    return steps == 1 || fill->corners;
}

static bool trades_by_message(const fs_block *block, const fs_fill *fill, int direction) {
    return trades(block, fill, direction) && block->neighbors[direction].rank != fs_rank();
}

/* The ghosts in a direction, or the cells that the neighbour there needs. */
static fs_box trade_box(const fs_block *block, const fs_fill *fill, int direction, bool ghosts) {
    fs_box box = widened(block, fill, 3);
    for (int d = 0; d < 3; d++) {
        if (!fs_step_of(direction, d)) continue;
        bool high = fs_step_of(direction, d) > 0;
        box.low[d] = (high ? block->cells[d] : 0) - (high != ghosts ? fill->halo[d] : 0);
        box.high[d] = box.low[d] + fill->halo[d];
    }
    return box;
}

static fs_strided packed_in(const fs_field *field, fs_buffer *buffer, fs_box box) {
    fs_strided packed = {.pitch = (box.high[0] - box.low[0]) * field->element_bytes};
    packed.row = packed.pitch * field->components;
    packed.plane = packed.row * (box.high[1] - box.low[1]);
    size_t bytes = (size_t)(packed.plane * (box.high[2] - box.low[2]));
    bytes += -bytes % FS_MESSAGE_UNIT;
    if (buffer->capacity < bytes) {
        fs_buffer_free(buffer);
        *buffer = fs_buffer_alloc(bytes);
    }
    buffer->bytes = bytes;
    packed.start = buffer->memory;
    return packed;
}

static void pack(const fs_grid *grid, fs_block *block, const fs_fill *fill, int direction) {
    const fs_field *field = &grid->solver->fields[fill->field];
    fs_link *link = &block->links[fill->field][direction];
    fs_box box = trade_box(block, fill, direction, false);
    packed_in(field, &link->incoming, box);
    copy_box(grid, fill->field, packed_in(field, &link->outgoing, box),
             fs_field_at(grid, block, fill->field, box.low), box);
}

// NOLINTBEGIN(bugprone-macro-parentheses): `fill` is being declared
#define EACH_AWAITED(fill, grid)                                                                             \
    for (const fs_fill *fill = (grid)->awaited; (fill) < (grid)->awaited + (grid)->awaited_count; (fill)++)
#define EACH_MESSAGE(fill, direction, grid, block)                                                           \
    EACH_AWAITED (fill, grid)                                                                                \
        for (int direction = 0; (direction) < FS_DIRECTIONS; (direction)++)                                  \
            if (trades_by_message(block, fill, direction))
// NOLINTEND(bugprone-macro-parentheses)

static void fill_and_pack(fs_grid *grid, fs_block *block, const void *context) {
    (void)context;
    EACH_AWAITED (fill, grid) {
        bool at_once = !fs_device_is_host && fill->corners && only_wraps(grid, block, fill);
        (at_once ? wrap_own_sides : fill_own_sides)(grid, block, fill);
        fs_device_flush();
    }
    if (fs_ranks() == 1) return;
    EACH_MESSAGE (fill, direction, grid, block) pack(grid, block, fill, direction);
    fs_device_flush();
    EACH_MESSAGE (fill, direction, grid, block)
        fs_buffer_to_wire(&block->links[fill->field][direction].outgoing);
}

static void copy_from_own_rank(fs_grid *grid, fs_block *block, const void *context) {
    (void)context;
    EACH_AWAITED (fill, grid)
        for (int direction = 0; direction < FS_DIRECTIONS; direction++) {
            if (!trades(block, fill, direction) || trades_by_message(block, fill, direction)) continue;
            const fs_block *neighbor = &grid->blocks[block->neighbors[direction].block];
            fs_box to = trade_box(block, fill, direction, true);
            fs_box from = trade_box(neighbor, fill, opposite(direction), false);
            copy_box(grid, fill->field, fs_field_at(grid, block, fill->field, to.low),
                     fs_field_at(grid, neighbor, fill->field, from.low), to);
        }
}

/* A tag names the receiving block and side. Fields are told apart by their order, which MPI keeps. */
static void post_messages(const fs_grid *grid, const fs_fill *fill) {
    for (int n = 0; n < grid->block_count; n++)
        for (int direction = 0; direction < FS_DIRECTIONS; direction++) {
            if (!trades_by_message(&grid->blocks[n], fill, direction)) continue;
            const fs_link *link = &grid->blocks[n].links[fill->field][direction];
            fs_neighbor to = grid->blocks[n].neighbors[direction];
            fs_post_receive(link->incoming.wire, link->incoming.bytes, to.rank,
                            n * FS_DIRECTIONS + direction);
            fs_post_send(link->outgoing.wire, link->outgoing.bytes, to.rank,
                         to.block * FS_DIRECTIONS + opposite(direction));
        }
}

static void unpack(fs_grid *grid, fs_block *block, const void *context) {
    (void)context;
    EACH_MESSAGE (fill, direction, grid, block)
        fs_buffer_from_wire(&block->links[fill->field][direction].incoming);
    fs_await_buffers();
    EACH_MESSAGE (fill, direction, grid, block) {
        fs_buffer *buffer = &block->links[fill->field][direction].incoming;
        fs_box box = trade_box(block, fill, direction, true);
        copy_box(grid, fill->field, fs_field_at(grid, block, fill->field, box.low),
                 packed_in(&grid->solver->fields[fill->field], buffer, box), box);
    }
    fs_device_flush();
}

void fs_fill_ghosts(fs_grid *grid, int count, const fs_fill *fills) {
    fs_finish_ghosts(grid);
    for (int n = 0; n < count; n++) grid->awaited[grid->awaited_count++] = fills[n];
    fs_for_blocks(grid, fill_and_pack, NULL);
    if (fs_ranks() > 1) {
        fs_device_wait();
        EACH_AWAITED (fill, grid) post_messages(grid, fill);
    }
    if (grid->block_count > 1) fs_for_blocks(grid, copy_from_own_rank, NULL);
    if (fs_ranks() == 1) grid->awaited_count = 0;
}

void fs_finish_ghosts(fs_grid *grid) {
    if (!grid->awaited_count) return;
    fs_complete_messages();
    fs_for_blocks(grid, unpack, NULL);
    grid->awaited_count = 0;
}
