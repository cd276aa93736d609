/* What derivatives cost, in plain runs of the same steps. */
#pragma once
#include "driver/shell/context.h"

/* Adds `gradients` to the document, and prints it. The grids are `scale` times their usual size. */
void price_gradients(Context *context, double scale, const char *folder, Json *document);
