#include "runtime/io/hdf.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5_hl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

enum { AXIS_CHUNK = 1 << 16 };

static bool has_failed(const fs_hdf *file) { return file->folder->write_fault.text[0]; }
static bool lays_out(const fs_hdf *file) { return !fs_rank() && !has_failed(file); }

static void note_result(const fs_hdf *file, bool succeeded) {
    if (!succeeded)
        fs_note_write_fault(file->folder, file->name, errno ? strerror(errno) : "HDF5 reports an error");
}

/* errno is cleared first, so that a message never gives the cause of something else. */
#define CHECKED(file, call) (errno = 0, note_result(file, (call) >= 0))

static uint64_t hashed(uint64_t before, const void *bytes, size_t length) {
    return XXH3_64bits_withSeed(bytes, length, before);
}

static void put_attribute(const fs_hdf *file, const char *name, hid_t type, const void *value) {
    if (!lays_out(file)) return;
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5I_INVALID_HID;
    CHECKED(file, attribute = H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    CHECKED(file, H5Awrite(attribute, type, value));
    CHECKED(file, H5Aclose(attribute));
    H5Sclose(space);
}

void fs_hdf_put_text(fs_hdf *file, const char *name, const char *text) {
    if (!lays_out(file)) return;
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(text) + 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    put_attribute(file, name, type, text);
    H5Tclose(type);
    json_set_text(file->contents, name, "text");
    file->written = hashed(file->written, text, strlen(text));
}

static void put_provenance(fs_hdf *file, const Manifest *manifest, const fs_moment *now) {
    put_attribute(file, "format_version", H5T_NATIVE_INT, &(int){FS_FORMAT_VERSION});
    put_attribute(file, "time", H5T_NATIVE_DOUBLE, &now->time);
    put_attribute(file, "step", H5T_NATIVE_INT64, &now->step);
    fs_hdf_put_text(file, "case_name", manifest->case_name);
    fs_hdf_put_text(file, "scheme_name", manifest->scheme_name);
    fs_hdf_put_text(file, "scheme_label", manifest->scheme_label);
    fs_hdf_put_text(file, "case", manifest->case_text);
    fs_hdf_put_text(file, "scheme", manifest->scheme_text);
    for (int n = 0; n < 2; n++) {
        const char *key = n ? "loaded" : "overrides";
        char *text = json_print(n ? manifest->loaded : manifest->overrides);
        fs_hdf_put_text(file, key, text);
        free(text);
    }
}

/* Also makes the ranks wait for each other. */
static void agree(const fs_hdf *file) {
    if (fs_all_max(has_failed(file)) > 0 && !fs_rank()) unlink(file->hidden.text);
    fs_agree_on_writes(file->folder);
}

fs_hdf fs_hdf_create(const fs_output *output, const char *name) {
    fs_hdf file = {.folder = output->folder,
                   .grid = output->grid,
                   .name = name,
                   .window = fs_whole_box(output->grid),
                   .hidden = fs_begin_file(output->folder, name),
                   .contents = json_new_object()};
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    /* This format has checksums on its metadata, and attributes of any size. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    if (lays_out(&file))
        CHECKED(&file, file.id = H5Fcreate(file.hidden.text, H5F_ACC_TRUNC, H5P_DEFAULT, access));
    H5Pclose(access);
    agree(&file);
    CHECKED(&file, file.descriptor = open(file.hidden.text, O_WRONLY | O_CLOEXEC));
    put_provenance(&file, output->manifest, output->now);
    return file;
}

/* Returns where its values start in the file, or -1. */
static int64_t create_dataset(const fs_hdf *file, const char *name, int dimension, const int64_t *cells) {
    hsize_t shape[3];
    for (int d = 0; d < dimension; d++) shape[dimension - 1 - d] = (hsize_t)cells[d];
    hid_t space = H5Screate_simple(dimension, shape, NULL);
    hid_t links = H5Pcreate(H5P_LINK_CREATE);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    hid_t dataset = H5I_INVALID_HID;
    int64_t start = -1;
    H5Pset_create_intermediate_group(links, 1);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(creation, false);
    CHECKED(file,
            dataset = H5Dcreate2(file->id, name, H5T_NATIVE_DOUBLE, space, links, creation, H5P_DEFAULT));
    CHECKED(file, start = (int64_t)H5Dget_offset(dataset));
    CHECKED(file, H5Dclose(dataset));
    H5Pclose(creation);
    H5Pclose(links);
    H5Sclose(space);
    return start;
}

static void write_values(const fs_hdf *file, int64_t start, int64_t first, const double *values,
                         int64_t count) {
    if (start < 0 || has_failed(file)) return;
    off_t place = start + first * (int64_t)sizeof *values;
    CHECKED(file, fs_write_all(file->descriptor, values, (size_t)count * sizeof *values, place));
}

static fs_box within_window(const fs_hdf *file, fs_box box) {
    for (int d = 0; d < 3; d++) {
        box.low[d] -= file->window.low[d];
        box.high[d] -= file->window.low[d];
    }
    return box;
}

/* Rows that follow each other in the file go out in one write. */
static void write_piece(fs_hdf *file, int64_t start, const fs_piece *piece, const double *values) {
    const fs_box whole = within_window(file, file->window);
    const int64_t *cells = whole.high;
    int64_t total = fs_box_cells(piece->box);
    int64_t length = 1;
    for (int d = 0; d < 3; d++) {
        int64_t size = piece->box.high[d] - piece->box.low[d];
        length *= size;
        if (size < cells[d]) break;
    }
    for (int64_t n = 0, cell[3]; n < total; n += length) {
        fs_piece_cell(piece, n, cell);
        for (int d = 0; d < 3; d++) cell[d] -= file->window.low[d];
        write_values(file, start, cell[0] + cells[0] * (cell[1] + cells[1] * cell[2]), values + n, length);
    }
    file->written = hashed(file->written, values, (size_t)total * sizeof *values);
}

void fs_hdf_put_grid(fs_hdf *file, const char *name, fs_producer *produce, void *context) {
    const fs_grid *grid = file->grid;
    const fs_box whole = within_window(file, file->window);
    int64_t start = lays_out(file) ? create_dataset(file, name, grid->solver->dimension, whole.high) : -1;
    fs_broadcast(&start, sizeof start, 0);
    EACH_PIECE (piece, grid) {
        fs_piece part;
        if (!fs_cut_piece(piece, file->window, &part)) continue;
        produce(grid, &part, grid->piece_values, context);
        write_piece(file, start, &part, grid->piece_values);
    }
    json_set_text(file->contents, name, "grid");
}

static fs_box axis_chunk(int64_t low, int64_t count) {
    return (fs_box){{low}, {low + AXIS_CHUNK < count ? low + AXIS_CHUNK : count, 1, 1}};
}

void fs_hdf_put_axis(fs_hdf *file, const char *name, int d, bool of_faces) {
    if (!lays_out(file)) return;
    int64_t count = file->window.high[d] - file->window.low[d] + of_faces;
    double offset = (double)file->window.low[d] + (of_faces ? 0 : 0.5);
    int64_t start = create_dataset(file, name, 1, &count);
    double *values = file->grid->piece_values;
    for (int64_t low = 0; low < count; low += AXIS_CHUNK) {
        int64_t length = fs_box_cells(axis_chunk(low, count));
        for (int64_t i = 0; i < length; i++)
            values[i] = fs_coordinate(file->grid, d, (double)(low + i) + offset);
        write_values(file, start, low, values, length);
        file->written = hashed(file->written, values, (size_t)length * sizeof *values);
    }
    json_set_number(file->contents, name, (double)count);
    hid_t axis = H5Dopen2(file->id, name, H5P_DEFAULT);
    CHECKED(file, H5DSset_scale(axis, fs_format("%c", 'x' + d).text));
    CHECKED(file, H5Dclose(axis));
}

void fs_hdf_name_dimensions(const fs_hdf *file, const char *name) {
    int dimension = file->grid->solver->dimension;
    for (int d = 0; d < dimension && lays_out(file); d++) {
        hid_t dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
        hid_t axis = H5Dopen2(file->id, fs_format("%c", 'x' + d).text, H5P_DEFAULT);
        CHECKED(file, H5DSattach_scale(dataset, axis, (unsigned)(dimension - 1 - d)));
        CHECKED(file, H5Dclose(axis));
        CHECKED(file, H5Dclose(dataset));
    }
}

static uint64_t read_box_back(const fs_grid *grid, hid_t id, const char *name, int dimension, fs_box box,
                              uint64_t hash) {
    if (!fs_hdf_get_box(id, name, dimension, box, grid->piece_values)) return ~hash;
    return hashed(hash, grid->piece_values, (size_t)fs_box_cells(box) * sizeof(double));
}

static uint64_t read_item_back(const fs_hdf *file, hid_t id, JsonItem item, uint64_t hash) {
    const fs_grid *grid = file->grid;
    fs_piece part;
    if (json_kind(item.value) == JSON_NUMBER) {
        for (int64_t low = 0, count = (int64_t)item.number; low < count; low += AXIS_CHUNK)
            hash = read_box_back(grid, id, item.key, 1, axis_chunk(low, count), hash);
    } else if (!strcmp(item.text, "grid")) {
        EACH_PIECE (piece, grid)
            if (fs_cut_piece(piece, file->window, &part))
                hash = read_box_back(grid, id, item.key, grid->solver->dimension,
                                     within_window(file, fs_global_box(&part)), hash);
    } else {
        char *text = fs_hdf_get_text(id, item.key);
        hash = text ? hashed(hash, text, strlen(text)) : ~hash;
        free(text);
    }
    return hash;
}

/* Through HDF5, as a restart would, so that the layout is checked as well. */
static void verify(const fs_hdf *file) {
    fs_text complaint;
    hid_t id = fs_hdf_open(file->hidden.text, complaint.text, sizeof complaint.text);
    uint64_t found = 0;
    EACH_JSON (item, file->contents) found = read_item_back(file, id, item, found);
    if (id < 0 || found != file->written)
        fs_note_write_fault(file->folder, file->name, "it does not read back as it was written");
    if (id >= 0) H5Fclose(id);
}

void fs_hdf_commit(fs_hdf *file, bool durable) {
    /* Closing sets the file's length, which must not race with another rank's values. */
    if (durable && !has_failed(file)) CHECKED(file, fs_flush_to_disk(file->descriptor));
    if (!has_failed(file)) CHECKED(file, close(file->descriptor));
    agree(file);
    if (lays_out(file)) CHECKED(file, H5Fclose(file->id));
    agree(file);
    verify(file);
    agree(file);
    if (!fs_rank()) fs_commit_file(file->folder, file->name, durable);
    agree(file);
    json_free(file->contents);
}
