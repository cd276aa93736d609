/* One run of one scheme on one of the benchmark's flows, with its error and its time. */
#pragma once
#include "driver/study/trial.h"

/* `flow` is one of the conventions' flows. `scheme` is a name, and perhaps settings after commas. The grid
 * has `scale` times so many `cells` along x. */
Trial plan_contest(Context *context, const Json *flow, const char *scheme, double cells, double scale);

/* Runs it in a scratch folder within `folder`. The first run fills its row with the status and the errors;
 * later ones only lower its `seconds`. */
void run_contest(Context *context, Trial *trial, const char *folder);

/* Of the main field; NaN if the run broke down. */
double contest_error(Context *context, const Trial *trial);
