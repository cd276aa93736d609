/* Compiled objects, each cached by its own source text. So an edit recompiles only what it has changed, and
 * solvers share the kernels that they have in common. */
#pragma once
#include "driver/shell/system.h"

typedef struct {
    const char *name;   /* of the source file; the object's is this with ".o" added */
    const char *rule;   /* of Ninja */
    const char *text;   /* the source */
    Text key;           /* set by `plan_objects` */
    const char *cached; /* likewise: the object's path in the cache, or NULL */
} Unit;

typedef LIST(Unit) Units;

/* Looks each unit up. `setting` holds all else that an object depends on: tools, flags and headers. */
void plan_objects(Context *context, Units units, const Text *setting);

/* Puts the cached objects into the folder, and the sources of the others. Returns Ninja's edges for those. */
const char *stage_objects(Context *context, Units units, const char *folder);

/* Takes the objects that Ninja has made in the folder into the cache. */
void store_objects(Context *context, Units units, const char *folder);

/* Their names, with spaces between. */
const char *object_names(Context *context, Units units);
