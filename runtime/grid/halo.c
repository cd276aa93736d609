/* Ghost cells. A block first fills the sides that have no neighbour, one direction after the other. Then it
 * trades with all its neighbours at once, passing on the ghosts that it has just filled. Corners so come out
 * the same however the grid is cut. */
#include "runtime/run/run.h"

static const int STRIDE[3] = {1, 3, 9};

static int step_of(int direction, int d) { return direction / STRIDE[d] % 3 - 1; }
static int opposite(int direction) { return FS_DIRECTIONS - 1 - direction; }

static bool fills_itself(const fs_block *block, int d, int side) {
    return block->neighbors[FS_DIRECTIONS / 2 + (2 * side - 1) * STRIDE[d]].rank < 0;
}

/* The block with its self-filled ghosts along the first `directions`, if the field needs corners. */
static fs_box widened(const fs_block *block, const fs_field *field, int directions) {
    fs_box box;
    for (int d = 0; d < 3; d++) {
        int depth = field->corners && d < directions ? field->halo[d] : 0;
        box.low[d] = fills_itself(block, d, 0) ? -depth : 0;
        box.high[d] = block->cells[d] + (fills_itself(block, d, 1) ? depth : 0);
    }
    return box;
}

static fs_strided strided_at(const fs_run *run, const fs_block *block, int field, const int64_t cell[3]) {
    fs_view view = fs_field_view(run, block, field);
    int64_t bytes = run->solver->element_bytes;
    return (fs_strided){(char *)view.origin + (cell[0] + cell[1] * view.row + cell[2] * view.plane) * bytes,
                        fs_field_layout(run, block, field).pitch * bytes, view.row * bytes,
                        view.plane * bytes};
}

static void copy_box(const fs_run *run, int field, fs_strided to, fs_strided from, fs_box box) {
    int64_t size[3] = {box.high[0] - box.low[0], box.high[1] - box.low[1], box.high[2] - box.low[2]};
    fs_device_copy(to, from, size, run->solver->fields[field].components, run->solver->element_bytes);
}

static void fill_layers(fs_run *run, fs_block *block, int field, int d, int side, fs_box box) {
    const fs_solver *solver = run->solver;
    if (solver->periodic[d]) {
        int64_t source[3] = {box.low[0], box.low[1], box.low[2]};
        source[d] += side ? -block->cells[d] : block->cells[d];
        copy_box(run, field, strided_at(run, block, field, box.low), strided_at(run, block, field, source),
                 box);
    } else if (solver->fields[field].ghosts[d][side] >= 0) {
        fs_launch launch = fs_new_launch(run, block, box);
        launch.arg[0] = fs_field_view(run, block, field);
        launch.normal = d, launch.cells = block->cells[d];
        int passes = (int)*fs_scalar(run, "smoothing_passes");
        for (int tangent = 0; tangent < solver->dimension; tangent++)
            launch.reach[tangent] = tangent == d ? 0 : passes;
        solver->kernels[solver->fields[field].ghosts[d][side]].function(&launch);
    }
}

/* A block thinner than its halo is filled in rounds, each from the one before. */
static void fill_own_sides(fs_run *run, fs_block *block, int field) {
    const fs_field *description = &run->solver->fields[field];
    for (int d = 0; d < 3; d++)
        for (int64_t done = 0, cells = block->cells[d]; done < description->halo[d]; done += cells)
            for (int side = 0; side < 2; side++) {
                int64_t layers = description->halo[d] - done < cells ? description->halo[d] - done : cells;
                fs_box box = widened(block, description, d);
                box.low[d] = side ? cells + done : -done - layers;
                box.high[d] = box.low[d] + layers;
                if (fills_itself(block, d, side)) fill_layers(run, block, field, d, side, box);
            }
}

static bool trades(const fs_block *block, const fs_field *field, int direction) {
    int steps = 0;
    for (int d = 0; d < 3; d++) {
        if (step_of(direction, d) && !field->halo[d]) return false;
        steps += step_of(direction, d) != 0;
    }
    return block->neighbors[direction].rank >= 0 && (steps == 1 || field->corners);
}

static bool trades_by_message(const fs_block *block, const fs_field *field, int direction) {
    return trades(block, field, direction) && block->neighbors[direction].rank != fs_rank();
}

/* The ghosts in a direction, or the cells that the neighbour there needs. */
static fs_box trade_box(const fs_block *block, const fs_field *field, int direction, bool ghosts) {
    fs_box box = widened(block, field, 3);
    for (int d = 0; d < 3; d++) {
        if (!step_of(direction, d)) continue;
        bool high = step_of(direction, d) > 0;
        box.low[d] = (high ? block->cells[d] : 0) - (high != ghosts ? field->halo[d] : 0);
        box.high[d] = box.low[d] + field->halo[d];
    }
    return box;
}

static fs_strided packed_in(const fs_run *run, fs_buffer *buffer, int field, fs_box box) {
    fs_strided packed = {.pitch = (box.high[0] - box.low[0]) * run->solver->element_bytes};
    packed.row = packed.pitch * run->solver->fields[field].components;
    packed.plane = packed.row * (box.high[1] - box.low[1]);
    size_t bytes = (size_t)(packed.plane * (box.high[2] - box.low[2]));
    if (!buffer->memory) *buffer = fs_buffer_alloc(bytes + -bytes % FS_MESSAGE_UNIT);
    packed.start = buffer->memory;
    return packed;
}

static void fill_and_pack(fs_run *run, fs_block *block, const void *context) {
    int field = *(const int *)context;
    const fs_field *description = &run->solver->fields[field];
    fill_own_sides(run, block, field);
    for (int direction = 0; direction < FS_DIRECTIONS; direction++) {
        if (!trades_by_message(block, description, direction)) continue;
        fs_link *link = &block->links[field][direction];
        fs_box box = trade_box(block, description, direction, false);
        packed_in(run, &link->incoming, field, box);
        copy_box(run, field, packed_in(run, &link->outgoing, field, box),
                 strided_at(run, block, field, box.low), box);
        fs_buffer_to_wire(&link->outgoing);
    }
}

static void copy_from_own_rank(fs_run *run, fs_block *block, const void *context) {
    int field = *(const int *)context;
    const fs_field *description = &run->solver->fields[field];
    for (int direction = 0; direction < FS_DIRECTIONS; direction++) {
        if (!trades(block, description, direction) || trades_by_message(block, description, direction))
            continue;
        const fs_block *neighbor = &run->blocks[block->neighbors[direction].block];
        fs_box to = trade_box(block, description, direction, true),
               from = trade_box(neighbor, description, opposite(direction), false);
        copy_box(run, field, strided_at(run, block, field, to.low),
                 strided_at(run, neighbor, field, from.low), to);
    }
}

/* A tag names the receiving block and side. Fields are told apart by their order, which MPI keeps. */
static void post_messages(fs_run *run, int field) {
    fs_device_wait();
    for (int n = 0; n < run->block_count; n++)
        for (int direction = 0; direction < FS_DIRECTIONS; direction++) {
            if (!trades_by_message(&run->blocks[n], &run->solver->fields[field], direction)) continue;
            const fs_link *link = &run->blocks[n].links[field][direction];
            fs_neighbor to = run->blocks[n].neighbors[direction];
            fs_post_receive(link->incoming.wire, link->incoming.bytes, to.rank,
                            n * FS_DIRECTIONS + direction);
            fs_post_send(link->outgoing.wire, link->outgoing.bytes, to.rank,
                         to.block * FS_DIRECTIONS + opposite(direction));
        }
}

static void unpack(fs_run *run, fs_block *block, const void *context) {
    int field = *(const int *)context;
    const fs_field *description = &run->solver->fields[field];
    for (int direction = 0; direction < FS_DIRECTIONS; direction++) {
        if (!trades_by_message(block, description, direction)) continue;
        fs_buffer *buffer = &block->links[field][direction].incoming;
        fs_box box = trade_box(block, description, direction, true);
        fs_buffer_from_wire(buffer);
        copy_box(run, field, strided_at(run, block, field, box.low), packed_in(run, buffer, field, box), box);
    }
}

void fs_start_ghosts(fs_run *run, int field) {
    fs_for_blocks(run, fill_and_pack, &field);
    if (fs_ranks() > 1) post_messages(run, field);
    if (run->block_count > 1) fs_for_blocks(run, copy_from_own_rank, &field);
    run->ghosts_fresh[field] = true;
}

void fs_finish_ghosts(fs_run *run, int field) {
    if (fs_ranks() == 1) return;
    fs_complete_messages();
    fs_for_blocks(run, unpack, &field);
}
