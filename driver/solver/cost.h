/* What one ordinary step costs, counted from the program and not measured. */
#pragma once
#include "driver/solver/model.h"

typedef struct {
    double flops, divisions, bytes; /* a cell; `bytes` must pass through memory at least once */
    int launches, reductions;
    LIST(const Version *) fills;        /* whose ghosts are filled, in order */
    LIST(const Statement *) statements; /* its fills and launches */
} StepCost;

StepCost step_cost(const Model *model);

/* Of one fill, for a rank with a neighbour on every side along which the grid is cut. */
int message_count(const Halo *halo, const fs_partition *p);
