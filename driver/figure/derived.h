/* Fields as figures show them: stored ones, and those that the conventions derive from their derivatives. */
#pragma once
#include "driver/figure/dataset.h"

Strings derived_names(Context *context, int dimension);

/* Its `label` and `palette`, as far as it has them; or NULL. */
const Json *field_style(Context *context, const char *field, int dimension);

/* A body's cells are NaN. */
Grid read_shown(Context *context, const Snapshot *snapshot, const char *field, fs_box box);

/* Likewise on the plane of cells `index` across direction `normal`; in 1D and 2D that is the whole grid. */
Grid read_plane(Context *context, const Snapshot *snapshot, const char *field, int normal, int64_t index);
