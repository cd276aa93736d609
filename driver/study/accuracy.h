/* Errors on the same grid, against a baseline's, over a broad set of flows. */
#pragma once

#include "driver/shell/context.h"

/* The grids are `scale` times their usual size. Adds `on_the_same_grid` and `over_all_flows` to the document,
 * and prints them. */
void compare_accuracy(Context *context, double scale, const char *folder, Json *document);
