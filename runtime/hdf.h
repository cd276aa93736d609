/* HDF5 files that all ranks write together, each its own cells. Faults end the run. */
#pragma once
#include "hdf_read.h"
#include "run.h"

typedef struct {
    fs_run *run;
    const char *name;
    fs_text hidden;
    hid_t id;
} fs_hdf;

typedef void fs_producer(const fs_run *run, const fs_piece *piece, double *values, void *context);

/* The file starts with its format version, time and step, and the texts that made the run. */
fs_hdf fs_hdf_create(fs_run *run, const char *name);
void fs_hdf_commit(fs_hdf *file, bool durable);
void fs_hdf_put_text(const fs_hdf *file, const char *name, const char *text);
void fs_hdf_put_grid(const fs_hdf *file, const char *name, fs_producer *produce, void *context);
void fs_hdf_put_axis(const fs_hdf *file, const char *name, int d, double offset, int64_t count);

fs_box fs_global_box(const fs_piece *piece);
