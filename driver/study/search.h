/* A search for the params that make a result least, by NLopt's bounded L-BFGS. */
#pragma once
#include "driver/study/evaluations.h"

/* Leaves the best run in `run`. Returns why it has not converged, or NULL. */
const char *run_search(Search *search, const char *run);
