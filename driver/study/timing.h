/* Runs that are repeated until their time means something. */
#pragma once

#include "driver/solver/launch.h"

/* Repeats a short run that has given `summary`, and puts the median time there, with the count of `repeats`.
 */
void settle_time(Context *context, const Model *model, const char *folder, Json *summary);

/* Sorts the values. */
double median(double *values, int count);
