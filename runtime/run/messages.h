/* The manifest gives a message for some scalars, which raise it by being positive. Nothing here is
 * collective. */
#pragma once
#include "runtime/grid/grid.h"
#include "support/json.h"
#include "support/manifest.h"

/* Those of `messages` that are raised, with their values filled in. The caller frees them. */
Json *fs_raised_messages(const fs_grid *grid, const Json *messages);

/* The first that is raised, or "". */
fs_text fs_first_message(const fs_grid *grid, const Json *messages);

/* Prints on rank 0 those that are raised, and not yet in `shown`. */
void fs_show_messages(const fs_grid *grid, const Json *messages, const char *label, Json *shown);

fs_text fs_verdict_text(const fs_grid *grid, const Manifest *manifest, const char *name);
