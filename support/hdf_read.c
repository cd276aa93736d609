#include "support/hdf_read.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

hid_t fs_hdf_open(const char *path, char *complaint, size_t complaint_size) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    if (access(path, R_OK)) {
        snprintf(complaint, complaint_size, "cannot read %s: %s", path, strerror(errno));
        return H5I_INVALID_HID;
    }
    /* HDF5 would read 64 kB around each short row, most of which is other ranks' share. */
    hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_sieve_buf_size(properties, 0);
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, properties);
    H5Pclose(properties);
    double version = file < 0 ? (double)NAN : fs_hdf_get_number(file, "format_version");
    if (version >= 1 && version <= FS_FORMAT_VERSION) return file;
    if (version > FS_FORMAT_VERSION)
        snprintf(complaint, complaint_size,
                 "%s has format version %g, and this release reads up to version %d; use a newer fluxsmith",
                 path, version, FS_FORMAT_VERSION);
    else
        snprintf(complaint, complaint_size, "%s is truncated or corrupt, or fluxsmith did not write it",
                 path);
    if (file >= 0) H5Fclose(file);
    return H5I_INVALID_HID;
}

/* Only an attribute that holds a single value. */
static hid_t open_attribute(hid_t file, const char *name) {
    hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
    hid_t space = H5Aget_space(attribute);
    bool single = H5Sget_simple_extent_npoints(space) == 1;
    H5Sclose(space);
    if (!single) H5Aclose(attribute);
    return single ? attribute : H5I_INVALID_HID;
}

double fs_hdf_get_number(hid_t file, const char *name) {
    double value = NAN;
    hid_t attribute = open_attribute(file, name);
    if (H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) < 0) value = NAN;
    H5Aclose(attribute);
    return value;
}

char *fs_hdf_get_text(hid_t file, const char *name) {
    hid_t attribute = open_attribute(file, name);
    hid_t type = H5Aget_type(attribute);
    char *text = H5Tget_class(type) == H5T_STRING && !H5Tis_variable_str(type)
                     ? calloc(H5Tget_size(type) + 1, 1)
                     : NULL;
    if (text && H5Aread(attribute, type, text) < 0) free(text), text = NULL;
    H5Tclose(type);
    H5Aclose(attribute);
    return text;
}

int fs_hdf_get_shape(hid_t file, const char *name, int64_t cells[3]) {
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    hsize_t shape[H5S_MAX_RANK];
    int dimension = H5Sget_simple_extent_dims(space, shape, NULL);
    if (dimension < 0 || dimension > 3) dimension = 0;
    for (int d = 0; d < 3; d++) cells[d] = d < dimension ? (int64_t)shape[dimension - 1 - d] : 1;
    H5Sclose(space);
    H5Dclose(dataset);
    return dimension;
}

hid_t fs_hdf_select(hid_t space, int dimension, fs_box box) {
    hsize_t start[3], count[3];
    for (int d = 0; d < dimension; d++) {
        start[dimension - 1 - d] = (hsize_t)box.low[d];
        count[dimension - 1 - d] = (hsize_t)(box.high[d] - box.low[d]);
    }
    H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL);
    return H5Screate_simple(dimension, count, NULL);
}

bool fs_hdf_get_box(hid_t file, const char *name, int dimension, fs_box box, double *values) {
    hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    bool read = H5Sget_simple_extent_ndims(space) == dimension;
    if (read) {
        hid_t memory = fs_hdf_select(space, dimension, box);
        read = H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values) >= 0;
        H5Sclose(memory);
    }
    H5Sclose(space);
    H5Dclose(dataset);
    return read;
}

bool fs_hdf_get_span(hid_t file, int d, double span[2]) {
    char name[] = "edges/x";
    name[sizeof name - 2] = (char)('x' + d);
    int64_t count[3];
    return fs_hdf_get_shape(file, name, count) == 1 &&
           fs_hdf_get_box(file, name, 1, (fs_box){{0}, {1}}, &span[0]) &&
           fs_hdf_get_box(file, name, 1, (fs_box){{count[0] - 1}, {count[0]}}, &span[1]);
}
