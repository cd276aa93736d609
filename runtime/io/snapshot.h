/* The fields as users see them: an HDF5 snapshot, and in 1D a table. */
#pragma once
#include "runtime/io/output.h"

void fs_write_snapshot(const fs_output *output, const char *name);            /* collective */
void fs_write_part(const fs_output *output, const char *name, fs_box window); /* likewise */
void fs_write_profile(const fs_output *output, const char *snapshot, const char *name);
