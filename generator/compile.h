/* The generator's front door: trace, simplify, schedule, analyze. emit.h then prints the result. */
#pragma once
#include "generator/emit/emit.h"
#include "generator/trace/trace.h"

/* Returns why the traced program cannot be compiled, or NULL. */
const char *compile(Program *program, const Target *target);

/* How many applications of a stencil the front end should put into one kernel. Each one more saves a pass
 * over memory, and widens the margin that every tile computes again. */
int fusion_depth(const Target *target);
