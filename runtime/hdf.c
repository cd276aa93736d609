#include "hdf.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static hid_t checked(const fs_hdf *file, hid_t result) {
    if (result >= 0) return result;
    int cause = errno;
    unlink(file->hidden.text);
    fs_abort("cannot write %s: %s", fs_path(file->run, file->name).text,
             cause ? strerror(cause) : "HDF5 reports an error");
}

static void put_attribute(const fs_hdf *file, const char *name, hid_t type, const void *value) {
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = checked(file, H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    checked(file, H5Awrite(attribute, type, value));
    checked(file, H5Aclose(attribute));
    H5Sclose(space);
}

void fs_hdf_put_text(const fs_hdf *file, const char *name, const char *text) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, strlen(text) + 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    put_attribute(file, name, type, text);
    H5Tclose(type);
}

static void put_provenance(const fs_hdf *file) {
    const fs_run *run = file->run;
    const cJSON *manifest = run->options.manifest;
    put_attribute(file, "format_version", H5T_NATIVE_INT, &(int){FS_FORMAT_VERSION});
    put_attribute(file, "time", H5T_NATIVE_DOUBLE, &run->time);
    put_attribute(file, "step", H5T_NATIVE_INT64, &run->step);
    fs_hdf_put_text(file, "case_name", json_string(manifest, "case"));
    fs_hdf_put_text(file, "scheme_name", json_string(manifest, "scheme"));
    fs_hdf_put_text(file, "case", json_string(manifest, "case_text"));
    fs_hdf_put_text(file, "scheme", json_string(manifest, "scheme_text"));
    for (int n = 0; n < 2; n++) {
        const char *key = n ? "loaded" : "overrides";
        char *text = json_print(json_get(manifest, key));
        fs_hdf_put_text(file, key, text);
        free(text);
    }
}

fs_hdf fs_hdf_create(fs_run *run, const char *name) {
    fs_hdf file = {run, name, fs_begin_file(run, name), H5I_INVALID_HID};
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    /* This format has checksums on its metadata, and attributes of any size. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    if (fs_ranks() > 1) {
        MPI_Barrier(MPI_COMM_WORLD);
        H5Pset_fapl_mpio(access, MPI_COMM_WORLD, MPI_INFO_NULL);
    }
    /* MPI-IO takes whatever stands before a colon for the name of a file system. */
    int here = -1;
    bool detour = fs_ranks() > 1 && strchr(run->folder.text, ':');
    if (detour && ((here = open(".", O_RDONLY)) < 0 || chdir(run->folder.text))) checked(&file, -1);
    errno = 0;
    file.id = H5Fcreate(detour ? strrchr(file.hidden.text, '/') + 1 : file.hidden.text, H5F_ACC_TRUNC,
                        H5P_DEFAULT, access);
    if (detour && (fchdir(here) || close(here))) checked(&file, -1);
    checked(&file, file.id);
    H5Pclose(access);
    put_provenance(&file);
    return file;
}

void fs_hdf_commit(fs_hdf *file, bool durable) {
    checked(file, H5Fflush(file->id, H5F_SCOPE_GLOBAL));
    checked(file, H5Fclose(file->id));
    if (fs_ranks() > 1) MPI_Barrier(MPI_COMM_WORLD);
    if (!fs_rank()) fs_commit_file(file->run, file->name, durable);
}

fs_box fs_global_box(const fs_piece *piece) {
    fs_box box = piece->box;
    for (int d = 0; d < 3; d++) box.low[d] += piece->block->first[d], box.high[d] += piece->block->first[d];
    return box;
}

static hid_t create_dataset(const fs_hdf *file, const char *name, int dimension, const int64_t *cells) {
    hsize_t shape[3];
    for (int d = 0; d < dimension; d++) shape[dimension - 1 - d] = (hsize_t)cells[d];
    hid_t space = H5Screate_simple(dimension, shape, NULL), links = H5Pcreate(H5P_LINK_CREATE),
          creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_create_intermediate_group(links, 1);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(creation, false);
    hid_t dataset =
        checked(file, H5Dcreate2(file->id, name, H5T_IEEE_F64LE, space, links, creation, H5P_DEFAULT));
    H5Pclose(creation);
    H5Pclose(links);
    H5Sclose(space);
    return dataset;
}

/* Collective; a rank with no `values` takes part and writes nothing. */
static void write_box(const fs_hdf *file, hid_t dataset, int dimension, fs_box box, const double *values) {
    hid_t space = H5Dget_space(dataset), memory = fs_hdf_select(space, dimension, box),
          transfer = H5Pcreate(H5P_DATASET_XFER);
    if (!values) H5Sselect_none(space), H5Sselect_none(memory);
    if (fs_ranks() > 1) H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
    checked(file, H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, transfer,
                           values ? values : file->run->piece_values));
    H5Pclose(transfer);
    H5Sclose(memory);
    H5Sclose(space);
}

void fs_hdf_put_grid(const fs_hdf *file, const char *name, fs_producer *produce, void *context) {
    const fs_run *run = file->run;
    hid_t dataset = create_dataset(file, name, run->solver->dimension, run->options.cells);
    for (int n = 0; n < run->most_pieces; n++) {
        bool has_piece = n < run->piece_count;
        const fs_piece *piece = &run->pieces[has_piece ? n : 0];
        if (has_piece) produce(run, piece, run->piece_values, context);
        write_box(file, dataset, run->solver->dimension, fs_global_box(piece),
                  has_piece ? run->piece_values : NULL);
    }
    checked(file, H5Dclose(dataset));
}

void fs_hdf_put_axis(const fs_hdf *file, const char *name, int d, double offset, int64_t count) {
    enum { CHUNK = 1 << 16 };
    hid_t dataset = create_dataset(file, name, 1, &count);
    double *values = file->run->piece_values;
    for (int64_t low = 0; low < count; low += CHUNK) {
        fs_box box = {{low}, {low + CHUNK < count ? low + CHUNK : count}};
        for (int64_t i = low; i < box.high[0]; i++)
            values[i - low] = fs_coordinate(file->run, d, (double)i + offset);
        write_box(file, dataset, 1, box, fs_rank() ? NULL : values);
    }
    checked(file, H5Dclose(dataset));
}
