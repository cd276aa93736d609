/* Time to an answer of equal error: each entrant runs each flow of the conventions on a ladder of grids. */
#pragma once

#include "driver/shell/context.h"

/* The grids are `scale` times their usual size. Adds `runs`, `at_equal_error` and `over_shocked_flows` to the
 * document, prints the last two, and draws the first. */
void run_races(Context *context, double scale, const char *folder, Json *document);
