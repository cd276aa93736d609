/* The runs of a study. */
#pragma once
#include "driver/build/model.h"

#include <string.h>

typedef struct {
    Model *model;
    const char *label;        /* the scheme, and the swept setting if it takes that */
    const char *swept;        /* the value of that setting, or NULL */
    int scheme, series, size; /* indices: a series is one label over all sizes */
    const char *folder;
    const char *reference; /* the snapshot that it was measured against, if any */
    Json *row;
} Trial;

typedef LIST(Trial) Trials;

static inline bool trial_succeeded(const Trial *trial) {
    return !strcmp(json_text(trial->row, "status"), "ok");
}
