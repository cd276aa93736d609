/* Moves values between fields and plain arrays of doubles, a piece at a time, on the host. */
#include "runtime/run/run.h"

void fs_prepare_samples(fs_run *run) {
    *fs_scalar(run, "time") = run->time;
    for (int field = 0; field < run->solver->field_count; field++) {
        if (!run->solver->fields[field].persistent) continue;
        if (!run->ghosts_fresh[field]) {
            fs_start_ghosts(run, field);
            fs_finish_ghosts(run, field);
            /* The next step may fill them for another time, and a restart has to match it. */
            run->ghosts_fresh[field] = false;
        }
        fs_copy_to_host(run, field);
    }
}

void fs_sample(const fs_run *run, const fs_kernel *kernel, const fs_piece *piece, double *values) {
    fs_launch whole = fs_new_launch(run, piece->block, piece->box);
    for (int n = 0; n < kernel->argument_count; n++)
        whole.arg[n] = fs_host_view(run, piece->block, kernel->arguments[n].field);
    const int64_t width = whole.box.high[0] - whole.box.low[0], height = whole.box.high[1] - whole.box.low[1];
    const int64_t rows = fs_box_cells(whole.box) / width;
#pragma omp parallel for num_threads(run->block_count) if (run->block_count > 1)
    for (int64_t row = 0; row < rows; row++) {
        fs_launch launch = whole;
        launch.box.low[1] += row % height, launch.box.low[2] += row / height;
        launch.box.high[1] = launch.box.low[1] + 1, launch.box.high[2] = launch.box.low[2] + 1;
        launch.reduced = values + row * width;
        kernel->function(&launch);
    }
}

static char *row_of(const fs_run *run, int field, int component, const fs_piece *piece, int64_t n) {
    fs_view view = fs_host_view(run, piece->block, field);
    int64_t cell[3], offset = component * fs_field_layout(run, piece->block, field).pitch;
    fs_piece_cell(piece, n, cell);
    const int64_t *first = piece->block->first;
    offset += cell[0] - first[0] + (cell[1] - first[1]) * view.row + (cell[2] - first[2]) * view.plane;
    return (char *)view.origin + offset * run->solver->element_bytes;
}

void fs_get_component(const fs_run *run, int field, int component, const fs_piece *piece, double *values) {
    int64_t width = piece->box.high[0] - piece->box.low[0];
    for (int64_t n = 0; n < fs_box_cells(piece->box); n += width)
        run->solver->widen(values + n, row_of(run, field, component, piece, n), width);
}

void fs_put_component(const fs_run *run, int field, int component, const fs_piece *piece,
                      const double *values) {
    int64_t width = piece->box.high[0] - piece->box.low[0];
    for (int64_t n = 0; n < fs_box_cells(piece->box); n += width)
        run->solver->narrow(row_of(run, field, component, piece, n), values + n, width);
}

void fs_piece_cell(const fs_piece *piece, int64_t n, int64_t cell[3]) {
    for (int d = 0; d < 3; d++) {
        int64_t size = piece->box.high[d] - piece->box.low[d];
        cell[d] = piece->block->first[d] + piece->box.low[d] + n % size;
        n /= size;
    }
}

int64_t fs_cell_number(const fs_run *run, const int64_t cell[3]) {
    return cell[0] + run->options.cells[0] * (cell[1] + run->options.cells[1] * cell[2]);
}

double fs_coordinate(const fs_run *run, int d, double index) {
    const fs_options *options = &run->options;
    return options->low[d] + index * ((options->high[d] - options->low[d]) / (double)options->cells[d]);
}
