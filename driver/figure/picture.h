/* Figures of flow fields, as --field, --slice, --zoom, --range and --log ask for them. */
#pragma once
#include "driver/figure/figure.h"

typedef struct {
    const char *label;
    Snapshot snapshot;
    bool is_truth; /* a reference run */
} Subject;

typedef LIST(Subject) Subjects;

/* Refuses options that make no sense for a flow of this shape. */
void check_picture_options(Context *context, const Grid *shape, Strings fields);

/* Profiles in 1D, and maps in 2D and 3D. `zoom` is the case's list of windows. */
Figure picture_of(Context *context, Subjects subjects, Strings fields, const Json *zoom);

Range parse_range(Context *context, Option option, const char *text);
Range value_range(Context *context);
const char *field_label(Context *context, const char *field);
const char *label_of(Context *context, const Snapshot *snapshot, const char *field);

/* A coordinate that an option gives, which must lie in the domain. */
double coordinate_in(Context *context, Option option, const char *text, const Grid *shape, int d);

/* Returns the direction across the plane that is shown, and sets the index of its cells. */
int find_slice(Context *context, const Grid *shape, int64_t *index);

/* Runs labelled by their schemes, and by their sizes or paths where that is not enough. */
Subjects open_subjects(Context *context, Strings runs);

/* The one that the conventions name, or else the first. */
const char *main_field(Context *context, Strings fields);
