/* Starts a solver, under the MPI launcher if there is more than one rank. */
#pragma once
#include "driver/solver/solver.h"

typedef struct {
    const char *folder; /* NULL for the solver's own choice */
    bool overwrite;
    bool silent; /* drop its standard output */
    bool mute;   /* and its standard error too */
} Launch;

/* Builds and runs; returns the command's exit status. */
int run_solver(Context *context, const Model *model, Launch launch);
