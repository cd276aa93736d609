/* The fields as users see them: an HDF5 snapshot, and in 1D a table. */
#pragma once
#include "runtime/io/hdf.h"

void fs_write_snapshot(const fs_output *output, const char *name);            /* collective */
void fs_write_part(const fs_output *output, const char *name, fs_box window); /* likewise */
void fs_write_profile(const fs_output *output, const char *snapshot, const char *name);

/* A snapshot with its axes and no fields yet, for samples of other kinds. */
fs_hdf fs_begin_part(const fs_output *output, const char *name, fs_box window);
void fs_put_sample(fs_hdf *file, const char *dataset, const char *kind, const char *name);
