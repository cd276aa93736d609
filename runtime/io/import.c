/* An initial state from a snapshot of any size, by linear interpolation between its cell centres. */
#include "runtime/io/hdf.h"

#include <stdlib.h>

typedef struct {
    hid_t file;
    int64_t cells[3];
} Source;

/* The two source cells around a cell's centre, and the weight of the second. */
static double bracket(const fs_run *run, const Source *source, int d, int64_t cell, int64_t pair[2]) {
    double place = ((double)cell + 0.5) * ((double)source->cells[d] / (double)run->options.cells[d]) - 0.5;
    place = fmin(fmax(place, 0), (double)source->cells[d] - 1);
    pair[0] = (int64_t)floor(place), pair[1] = (int64_t)ceil(place);
    return place - floor(place);
}

static double interpolate(const fs_run *run, const Source *source, fs_box box, const double *values,
                          const int64_t cell[3]) {
    int64_t pair[3][2];
    double weight[3], sum = 0;
    for (int d = 0; d < 3; d++) weight[d] = bracket(run, source, d, cell[d], pair[d]);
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

static bool resample(const fs_run *run, const Source *source, const char *dataset, const fs_piece *piece) {
    fs_box box = fs_global_box(piece);
    for (int d = 0; d < 3; d++) {
        int64_t first[2], last[2];
        bracket(run, source, d, box.low[d], first);
        bracket(run, source, d, box.high[d] - 1, last);
        box.low[d] = first[0], box.high[d] = last[1] + 1;
    }
    double *values = fs_alloc((size_t)fs_box_cells(box), sizeof(double));
    bool read = fs_hdf_get_box(source->file, dataset, run->solver->dimension, box, values);
    for (int64_t n = 0, cell[3]; read && n < fs_box_cells(piece->box); n++) {
        fs_piece_cell(piece, n, cell);
        run->piece_values[n] = interpolate(run, source, box, values, cell);
    }
    free(values);
    return read;
}

static fs_text check_domain(const fs_run *run, hid_t file, const char *path) {
    for (int d = 0; d < run->solver->dimension; d++) {
        double span[2], low = run->options.low[d], high = run->options.high[d];
        if (!fs_hdf_get_span(file, d, span))
            return fs_format("%s is not a snapshot in %dD", path, run->solver->dimension);
        if (fabs(span[0] - low) + fabs(span[1] - high) > 1e-9 * (high - low))
            return fs_format("%s covers %c from %g to %g, but this case from %g to %g", path, 'x' + d,
                             span[0], span[1], low, high);
    }
    return (fs_text){""};
}

void fs_import_snapshot(fs_run *run, const cJSON *request) {
    const char *path = json_string(request, "file");
    int field = fs_find_field(run, json_string(request, "field")), component = 0;
    fs_text complaint;
    Source source = {.file = fs_hdf_open(path, complaint.text, sizeof complaint.text)};
    if (source.file >= 0) complaint = check_domain(run, source.file, path);
    fs_copy_to_host(run, field);
    for (const cJSON *name = json_get(request, "datasets")->child; name && !complaint.text[0];
         name = name->next, component++) {
        bool read = fs_hdf_get_shape(source.file, name->valuestring, source.cells) == run->solver->dimension;
        for (const fs_piece *piece = run->pieces; read && piece < run->pieces + run->piece_count; piece++) {
            read = resample(run, &source, name->valuestring, piece);
            fs_put_component(run, field, component, piece, run->piece_values);
        }
        if (!read)
            complaint =
                fs_format("%s has no %dD field '%s'", path, run->solver->dimension, name->valuestring);
    }
    fs_text placed =
        fs_format("%s: %s", json_string(run->options.manifest, "initial_origin"), complaint.text);
    fs_fail_if(FS_EXIT_BAD_INPUT, complaint.text[0] ? placed.text : NULL);
    fs_copy_from_host(run, field);
    H5Fclose(source.file);
}
