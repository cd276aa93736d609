/* The table of settings that `sweep` runs. */
#pragma once
#include "driver/shell/options.h"

typedef struct {
    const char *key;
    Strings values;
    int stride; /* the count of points between two of its values */
} SweepAxis;

/* Its points are numbered with the first axis changing fastest. */
typedef struct {
    LIST(SweepAxis) axes;
    int count;
} Sweep;

/* From each --over. */
Sweep read_sweep(Context *context);

int index_along(const SweepAxis *axis, int point);

/* KEY=VALUE, for each axis from `first_axis` on. */
Strings settings_at(Context *context, const Sweep *sweep, int point, int first_axis);

/* An earlier point that differs by one value of one axis, or -1. */
int neighbour_of(const Sweep *sweep, int point);
