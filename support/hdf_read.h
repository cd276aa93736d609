/* Reads the HDF5 files that runs write. Nothing here is collective, and everything fails softly. */
#pragma once
#include "support/shape.h"

#include <hdf5.h>

enum { FS_FORMAT_VERSION = 1 };

/* The points in a cell at which /exact/fine holds the solution. */
enum { FS_FINE_POINTS = 8 };

/* Negative, with a complaint, unless the file is whole and of a format that this release knows. */
hid_t fs_hdf_open(const char *path, char *complaint, size_t complaint_size);

double fs_hdf_get_number(hid_t file, const char *name); /* NaN if absent */
char *fs_hdf_get_text(hid_t file, const char *name);    /* NULL if absent; the caller frees it */
int fs_hdf_get_shape(hid_t file, const char *name, int64_t cells[3]); /* the dimension; 0 if absent */
bool fs_hdf_get_box(hid_t file, const char *name, int dimension, fs_box box, double *values);

/* The two ends of the domain along a direction. */
bool fs_hdf_get_span(hid_t file, int d, double span[2]);

/* Selects the box in `space`, where x comes last, and returns the shape of its values in memory. */
hid_t fs_hdf_select(hid_t space, int dimension, fs_box box);
