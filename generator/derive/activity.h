/* What has a derivative: the fields and scalars that depend on an input, and that the result depends on. */
#pragma once
#include "generator/derive/uses.h"

typedef struct {
    VariableSet active;
    int *changes; /* of each active scalar, the scalar that holds its tangent or adjoint */
} Activity;

/* It first rewrites the active maxima as sums, and then adds the scalars of the changes. Returns why it
 * cannot, or NULL. */
const char *find_activity(Program *program, Activity *activity);

/* Simplifies what a pass has added. The program's own formulas keep every bit, so that a run, its tangent and
 * its adjoint all take the same side of a limiter's kink. */
const char *simplify_derivatives(Program *program);

/* Whether a leaf loads an active field, or is an active scalar. */
bool is_active_leaf(const Activity *activity, const Node *leaf);
