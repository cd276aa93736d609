/* The runs of a study. */
#pragma once
#include "driver/solver/model.h"

#include <string.h>

typedef struct {
    Model *model;
    const char *label;        /* the scheme, and the swept setting if it takes that */
    const char *swept;        /* the value of that setting, or NULL */
    int scheme, series, size; /* indices: a series is one label over all sizes */
    const char *folder;
    const char *reference;  /* the snapshot that it was measured against, if any */
    const char *only_field; /* the one to take errors of, or NULL for all */
    double reference_scale; /* the reference has this share of the case's cells; 0 for all */
    Json *row;
} Trial;

typedef LIST(Trial) Trials;

static inline bool trial_succeeded(const Trial *trial) {
    return !strcmp(json_text(trial->row, "status"), "ok");
}
