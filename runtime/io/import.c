#include "runtime/io/import.h"
#include "runtime/grid/names.h"
#include "runtime/grid/pieces.h"
#include "runtime/grid/storage.h"
#include "support/hdf_read.h"

#include <stdlib.h>

typedef struct {
    hid_t file;
    int64_t cells[3];
    double *centres[3];
} Source;

/* The two source cells around a cell's centre, and the weight of the second. */
static double bracket(const fs_grid *grid, const Source *source, int d, int64_t cell, int64_t pair[2]) {
    pair[0] = 0;
    pair[1] = source->cells[d] - 1;
    if (!source->centres[d]) return 0;
    const double *centres = source->centres[d];
    double place = fmin(fmax(fs_coordinate(grid, d, (double)cell + 0.5), centres[0]), centres[pair[1]]);
    while (pair[1] - pair[0] > 1) {
        int64_t middle = (pair[0] + pair[1]) / 2;
        pair[centres[middle] > place] = middle;
    }
    return pair[0] == pair[1] ? 0 : (place - centres[pair[0]]) / (centres[pair[1]] - centres[pair[0]]);
}

static double interpolate(const fs_grid *grid, const Source *source, fs_box box, const double *values,
                          const int64_t cell[3]) {
    int64_t pair[3][2];
    double weight[3], sum = 0;
    for (int d = 0; d < 3; d++) weight[d] = bracket(grid, source, d, cell[d], pair[d]);
    for (int corner = 0; corner < 8; corner++) {
        int64_t index = 0;
        double share = 1;
        for (int d = 2; d >= 0; d--) {
            index = index * (box.high[d] - box.low[d]) + pair[d][corner >> d & 1] - box.low[d];
            share *= corner >> d & 1 ? weight[d] : 1 - weight[d];
        }
        sum += share * values[index];
    }
    return sum;
}

static bool resample(const fs_grid *grid, const Source *source, const char *dataset, const fs_piece *piece) {
    fs_box box = fs_global_box(piece);
    for (int d = 0; d < 3; d++) {
        int64_t first[2], last[2];
        bracket(grid, source, d, box.low[d], first);
        bracket(grid, source, d, box.high[d] - 1, last);
        box.low[d] = first[0];
        box.high[d] = last[1] + 1;
    }
    double *values = fs_alloc((size_t)fs_box_cells(box), sizeof(double));
    bool read = fs_hdf_get_box(source->file, dataset, grid->solver->dimension, box, values);
    for (int64_t n = 0, cell[3]; read && n < fs_box_cells(piece->box); n++) {
        fs_piece_cell(piece, n, cell);
        grid->piece_values[n] = interpolate(grid, source, box, values, cell);
    }
    free(values);
    return read;
}

static fs_text check_domain(const fs_grid *grid, hid_t file, const char *path) {
    for (int d = 0; d < grid->solver->dimension; d++) {
        double span[2];
        double low = grid->span[d][0];
        double high = grid->span[d][1];
        if (!fs_hdf_get_span(file, d, span))
            return fs_format("%s is not a snapshot in %dD", path, grid->solver->dimension);
        if (fabs(span[0] - low) + fabs(span[1] - high) > 1e-9 * (high - low))
            return fs_format("%s covers %c from %g to %g, but this case from %g to %g", path, 'x' + d,
                             span[0], span[1], low, high);
    }
    return (fs_text){""};
}

static bool read_centres(const fs_grid *grid, Source *source) {
    for (int d = 0; d < grid->solver->dimension; d++) {
        free(source->centres[d]);
        source->centres[d] = fs_alloc((size_t)source->cells[d], sizeof(double));
        fs_box all = {{0}, {source->cells[d]}};
        if (!fs_hdf_get_box(source->file, fs_format("%c", 'x' + d).text, 1, all, source->centres[d]))
            return false;
    }
    return true;
}

void fs_import_snapshot(fs_grid *grid, const Manifest *manifest) {
    const char *path = manifest->load_file;
    int field = fs_find_field(grid, "state");
    fs_text complaint;
    Source source = {.file = fs_hdf_open(path, complaint.text, sizeof complaint.text)};
    if (source.file >= 0) complaint = check_domain(grid, source.file, path);
    fs_copy_to_host(grid, field);
    EACH_JSON (name, manifest->load_datasets) {
        if (complaint.text[0]) break;
        bool read = fs_hdf_get_shape(source.file, name.text, source.cells) == grid->solver->dimension &&
                    read_centres(grid, &source);
        for (const fs_piece *piece = grid->pieces; read && piece < grid->pieces + grid->piece_count;
             piece++) {
            read = resample(grid, &source, name.text, piece);
            fs_put_component(grid, field, name.index, piece, grid->piece_values);
        }
        if (!read)
            complaint = fs_format("%s has no %dD field '%s'", path, grid->solver->dimension, name.text);
    }
    fs_text placed = fs_format("%s: %s", manifest->initial_origin, complaint.text);
    fs_fail_if(FS_EXIT_BAD_INPUT, complaint.text[0] ? placed.text : NULL);
    fs_copy_from_host(grid, field);
    for (int d = 0; d < 3; d++) free(source.centres[d]);
    H5Fclose(source.file);
}
