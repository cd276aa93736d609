/* Fills the {{name}} holes of a file under templates/. */
#pragma once
#include "support/text.h"

typedef struct {
    const char *name, *value;
} Hole;

/* Appends the filled template. A missing file or an unfilled hole means a broken installation, and ends the
 * process. */
void template_fill(Text *out, const char *root, const char *name, const Hole *holes);

#define FILL(out, root, name, ...) template_fill(out, root, name, (Hole[]){__VA_ARGS__, {0}})
