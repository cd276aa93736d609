/* Runs the Lua front end, within limits of time and memory, and lets it build a program. */
#pragma once
#include "generator/ir/program.h"

#include "support/json.h"

/* `program` has only its arena and its target. `request` goes to schemes/core/init.lua as a table, and its
 * answer comes back as `*answer`, which the caller frees. Returns a message of the form "file:line: cause",
 * or NULL. */
const char *trace(Program *program, const char *root, const Json *request, Json **answer);
