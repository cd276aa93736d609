/* A search for the params that make a result least: NLopt's bounded L-BFGS on one compiled solver. */
#pragma once
#include "driver/solver/model.h"

typedef struct {
    const char *name;
    Json *value; /* in the manifest */
    double low, high, size;
} Unknown;

typedef struct {
    double *at, *gradient, value;
    double *free; /* what the bounds leave of the gradient, by the unknowns' sizes */
    double slope; /* its length */
} Point;

typedef struct {
    Context *context;
    Model *model;
    const char *run; /* the folder of each evaluation */
    LIST(Unknown) unknowns;
    Point first, best, last;
    LIST(Point) points;
    Json *rows;
    int most, failures, idle, given_overrides;
    bool was_stopped;
    struct nlopt_opt_s *optimizer;
} Search;

/* Of the model's inputs, with --bounds and --evaluations. */
Search new_search(Context *context, Model *model);

/* Leaves the best run in `run`. Returns why it has not converged, or NULL. */
const char *run_search(Search *search, const char *run);
