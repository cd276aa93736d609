/* HDF5 files that all ranks write together, each its own cells. All calls are collective.
 *
 * Parallel HDF5 and MPI-IO can lose a failed write, or hang on one. So rank 0 alone lays the file out, and
 * each rank puts its values in their place with plain writes. A rank that fails carries on doing nothing
 * until fs_hdf_commit. There all read back what they wrote, and agree: the file takes its name, or the run
 * ends. */
#pragma once
#include "runtime/io/output.h"
#include "support/hdf_read.h"

typedef struct {
    fs_folder *folder;
    const fs_grid *grid;
    const char *name;
    fs_box window; /* the cells that it holds */
    fs_text hidden;
    hid_t id;         /* on rank 0 */
    int descriptor;   /* for values */
    Json *contents;   /* from each name to "text", "grid" or an axis's length */
    uint64_t written; /* a hash of all that this rank has written */
} fs_hdf;

typedef void fs_producer(const fs_grid *grid, const fs_piece *piece, double *values, void *context);

/* The file starts with its format version, time and step, and the texts that made the run. */
fs_hdf fs_hdf_create(const fs_output *output, const char *name);
void fs_hdf_commit(fs_hdf *file, bool durable);
void fs_hdf_put_text(fs_hdf *file, const char *name, const char *text);
void fs_hdf_put_grid(fs_hdf *file, const char *name, fs_producer *produce, void *context);
void fs_hdf_put_axis(fs_hdf *file, const char *name, int d, bool of_faces);

/* Makes the axes x, y and z the dimension scales of a grid. */
void fs_hdf_name_dimensions(const fs_hdf *file, const char *name);
