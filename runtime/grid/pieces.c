#include "runtime/grid/pieces.h"
#include "runtime/grid/names.h"
#include "runtime/grid/storage.h"

void fs_prepare_samples(fs_grid *grid) {
    fs_call(grid, "refresh");
    for (int field = 0; field < grid->solver->field_count; field++)
        if (grid->solver->fields[field].persistent) fs_copy_to_host(grid, field);
}

void fs_sample(const fs_grid *grid, const fs_kernel *kernel, const fs_piece *piece, double *values) {
    fs_launch whole = fs_new_launch(grid, piece->block, piece->box);
    for (int n = 0; n < kernel->argument_count; n++)
        whole.arg[n] = fs_host_view(grid, piece->block, kernel->arguments[n].field);
    const int64_t width = whole.box.high[0] - whole.box.low[0];
    const int64_t height = whole.box.high[1] - whole.box.low[1];
    const int64_t rows = fs_box_cells(whole.box) / width;
#pragma omp parallel for num_threads(grid->block_count) if (grid->block_count > 1)
    for (int64_t row = 0; row < rows; row++) {
        fs_launch launch = whole;
        launch.box.low[1] += row % height;
        launch.box.low[2] += row / height;
        launch.box.high[1] = launch.box.low[1] + 1;
        launch.box.high[2] = launch.box.low[2] + 1;
        launch.reduced = values + row * width;
        kernel->function(&launch);
    }
}

static char *row_of(const fs_grid *grid, int field, int component, const fs_piece *piece, int64_t n) {
    fs_view view = fs_host_view(grid, piece->block, field);
    int64_t cell[3], offset = component * fs_field_layout(grid, piece->block, field).pitch;
    fs_piece_cell(piece, n, cell);
    const int64_t *first = piece->block->first;
    offset += cell[0] - first[0] + (cell[1] - first[1]) * view.row + (cell[2] - first[2]) * view.plane;
    return (char *)view.origin + offset * grid->solver->fields[field].element_bytes;
}

void fs_get_component(const fs_grid *grid, int field, int component, const fs_piece *piece, double *values) {
    int64_t width = piece->box.high[0] - piece->box.low[0];
    for (int64_t n = 0; n < fs_box_cells(piece->box); n += width)
        grid->solver->widen(values + n, row_of(grid, field, component, piece, n), width);
}

void fs_put_component(const fs_grid *grid, int field, int component, const fs_piece *piece,
                      const double *values) {
    int64_t width = piece->box.high[0] - piece->box.low[0];
    for (int64_t n = 0; n < fs_box_cells(piece->box); n += width)
        grid->solver->narrow(row_of(grid, field, component, piece, n), values + n, width);
}

fs_box fs_global_box(const fs_piece *piece) {
    fs_box box = piece->box;
    for (int d = 0; d < 3; d++) {
        box.low[d] += piece->block->first[d];
        box.high[d] += piece->block->first[d];
    }
    return box;
}

fs_box fs_whole_box(const fs_grid *grid) {
    const int64_t *cells = grid->partition.cells;
    return (fs_box){{0}, {cells[0], cells[1], cells[2]}};
}

bool fs_cut_piece(const fs_piece *piece, fs_box window, fs_piece *part) {
    *part = *piece;
    for (int d = 0; d < 3; d++) {
        int64_t low = window.low[d] - piece->block->first[d];
        int64_t high = window.high[d] - piece->block->first[d];
        if (low > part->box.low[d]) part->box.low[d] = low;
        if (high < part->box.high[d]) part->box.high[d] = high;
        if (part->box.low[d] >= part->box.high[d]) return false;
    }
    return true;
}

void fs_piece_cell(const fs_piece *piece, int64_t n, int64_t cell[3]) {
    for (int d = 0; d < 3; d++) {
        int64_t size = piece->box.high[d] - piece->box.low[d];
        cell[d] = piece->block->first[d] + piece->box.low[d] + n % size;
        n /= size;
    }
}

int64_t fs_cell_number(const fs_grid *grid, const int64_t cell[3]) {
    return cell[0] + grid->partition.cells[0] * (cell[1] + grid->partition.cells[1] * cell[2]);
}

double fs_coordinate(const fs_grid *grid, int d, double index) {
    if (grid->faces[d])
        return (grid->faces[d][(int64_t)floor(index)] + grid->faces[d][(int64_t)ceil(index)]) / 2;
    const double *span = grid->span[d];
    return span[0] + index * ((span[1] - span[0]) / (double)grid->partition.cells[d]);
}
