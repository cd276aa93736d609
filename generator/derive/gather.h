/* The adjoint of formulas. What a node sends to an operand at an offset, the operand fetches from the
 * opposite one; so the adjoint of a stencil is a stencil, and no two cells write to one place. */
#pragma once
#include "generator/derive/activity.h"

typedef struct {
    Ref value, adjoint;
} Seed;

typedef LIST(Seed) Seeds;

typedef struct {
    Seeds leaves; /* the active ones, each with its adjoint */
    Halo *halos;  /* by field: how far around the formulas read it */
    Halo reach;   /* how far around any node has an adjoint */
} Gathered;

Gathered gather(Program *program, const Activity *activity, Seeds seeds);
