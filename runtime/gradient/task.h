/* What the search for one run's derivatives keeps. */
#pragma once
#include "runtime/gradient/trajectory.h"
#include "runtime/io/output.h"

typedef struct {
    const fs_output *output;
    const Json *asked; /* the manifest's `gradient` */
    bool is_adjoint;
    fs_trajectory trajectory;
    fs_watcher watcher;
    double limit;      /* of memory, over all ranks */
    double tape_bytes; /* a cell, that this leaves */
} fs_gradient;
