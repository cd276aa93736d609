/* The transposes of ghost rules. */
#pragma once
#include "generator/derive/activity.h"

typedef struct {
    Program *program;
    const Activity *activity;
    Indices
        scalars; /* the active ones that any rule reads; each fold adds to their adjoints, in this order */
    int *transposes; /* by rule: its own, or 0 */
} Folder;

Folder new_folder(Program *program, const Activity *activity);

/* Gives `fold` the transposes of a field's rules. Returns whether they read that field. */
bool transpose_rules(Folder *folder, int field, Fold *fold);
