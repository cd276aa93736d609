/* A trial's errors: against the exact solution, or against a fine run that is kept in the cache. */
#pragma once
#include "driver/study/trial.h"

typedef enum {
    TRUTH_OF_CASE,
    TRUTH_OF_SCHEME, /* the trial's own scheme, on a finer grid than any of the study's */
} Truth;

bool has_truth(const Context *context, Truth truth, const Model *model);

/* Adds them to its row. */
void measure_trial(Context *context, Truth truth, Trials all, Trial *trial, const Json *summary);
