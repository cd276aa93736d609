/* Sizes for a search's unknowns, from the result's curvature along each. */
#pragma once
#include "driver/study/evaluations.h"

/* Probes around the best point, and gives the unknowns sizes in which they are all equally curved and the
 * minimum is about `distance` away. Sets `is_at_minimum` for those that are as good as there. Returns false
 * if the evaluations ran out. */
bool rescale_unknowns(Search *search, double distance, bool *is_at_minimum);
