/* The planes that a case writes more often than whole fields. Each is a snapshot that is one cell thick. Both
 * calls are collective. */
#pragma once

#include "runtime/io/output.h"

/* The last file of one slice. */
typedef struct {
    int64_t number;
    double time;
} fs_last_slice;

/* For each of the manifest's slices, as the folder has them. The caller frees them. */
fs_last_slice *fs_find_last_slices(const fs_output *output);

void fs_write_slice(const fs_output *output, const Json *slice, fs_last_slice *last);
