/* Arrays in a user's NetCDF or HDF5 file, read as the CF conventions define them. Memory is the arena's. */
#pragma once
#include "generator/ir/program.h"

enum { MOST_VALUES = 1 << 23 };

typedef struct {
    const char *name; /* "" in an HDF5 dataset with no dimension scales */
    size_t length;
} Dimension;

typedef struct {
    const char *name;
    const char *axis;           /* the attribute of that name, or "" */
    LIST(Dimension) dimensions; /* the last one is fastest */
} Variable;
typedef LIST(Variable) Variables;

/* Those of the root group that hold numbers. Returns a complaint, or NULL. */
const char *list_variables(Arena *arena, const char *path, Variables *variables);

/* Unpacks the values; a missing one becomes NaN. Returns a complaint, or NULL. */
const char *read_variable(Arena *arena, const char *path, const char *name, Numbers *numbers);
