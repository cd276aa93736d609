/* What one ordinary step costs, counted from the program and not measured. */
#pragma once
#include "driver/build/model.h"

typedef struct {
    double flops, divisions, bytes; /* a cell; `bytes` must pass through memory at least once */
    int launches, reductions;
    int *exchanges; /* how often each field's ghosts are filled */
} StepCost;

StepCost step_cost(Context *context, const Model *model);
