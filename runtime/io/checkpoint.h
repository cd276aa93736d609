/* checkpoint.h5: the persistent fields as /FIELD/COMPONENT, and a JSON `record` of everything else. A
 * checksum covers both, and does not depend on how the grid was cut. Both calls are collective. */
#pragma once
#include "runtime/io/output.h"

void fs_write_checkpoint(const fs_output *output);

/* Sets the fields and the scalars, or refuses. `doubt` takes a warning if the physics may have changed. */
fs_moment fs_read_checkpoint(fs_grid *grid, const Manifest *manifest, const char *path, fs_text *doubt);
