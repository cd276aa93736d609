/* What the front end says besides programs. All that the driver knows of physics and of schemes comes from
 * schemes/core/conventions.lua. */
#pragma once
#include "driver/shell/context.h"

/* The answer to a request that is just this one flag. */
const Json *ask_front_end(Context *context, const char *flag);

const Json *convention(Context *context, const char *key);
const char *convention_text(Context *context, const char *key, const char *member);
