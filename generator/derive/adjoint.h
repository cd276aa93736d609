/* The adjoint of one launch or assignment, as statements. The adjoint of a field is a field of its own.
 *
 * `live` marks the fields whose adjoints have values. The others' are 0, and are neither stored nor read. */
#pragma once
#include "generator/derive/folds.h"

typedef struct Adjoint Adjoint;

/* A small kernel on fields of one size: `target` becomes 0, or gains `source`. */
typedef struct {
    int clear, add, target, source;
} Helper;

typedef struct {
    Program *program;
    Activity activity;
    Folder folder;
    int *changes; /* by field: its adjoint, if it is active */
    int transit;  /* a scalar */
    LIST(Adjoint *) adjoints;
    Helper helpers[MAX_COMPONENTS + 1]; /* by the count of components */
} Reverser;

/* Returns why it cannot start, or NULL. */
const char *start_reverser(Reverser *r, Program *program);

Statements adjoint_of_launch(Reverser *r, const Statement *launch, VariableSet live);
Statements adjoint_of_assignment(Reverser *r, const Statement *assignment);

/* Stores the zeros of the fields that are `wanted` and not yet live. */
Statements make_live(Reverser *r, VariableSet live, VariableSet wanted);
