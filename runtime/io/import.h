/* An initial state from a snapshot of any size, by linear interpolation between its cell centres. */
#pragma once
#include "runtime/grid/grid.h"
#include "support/manifest.h"

/* Puts the manifest's datasets into the field `state` as they are, for `initialize` to convert. Collective.
 */
void fs_import_snapshot(fs_grid *grid, const Manifest *manifest);
