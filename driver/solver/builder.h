/* A process that builds a solver's deferred kernels if that solver asks; see runtime/grid/deferred.h. */
#pragma once
#include "driver/solver/solver.h"

#include <sys/types.h>

typedef struct {
    pid_t process; /* 0 if there is none */
    int socket;    /* the solver's end */
} Builder;

/* The next process that is started can reach it. */
Builder start_builder(Context *context, const Model *model);
void stop_builder(Builder builder);
