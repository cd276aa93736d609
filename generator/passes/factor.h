/* Moves constant factors outward, through sums, products, roots and choices, until they join another constant
 * or an FMA takes them for free: 0.2 a + 0.8 b becomes 0.8 (0.25 a + b), and the 0.8 travels on. */
#pragma once
#include "generator/passes/rewrite.h"

Rule factor_constants;
