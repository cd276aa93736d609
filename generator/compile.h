/* The generator's front door: from a traced program to one that emit.h can print. */
#pragma once
#include "generator/ir/program.h"

/* In their order, starting with "trace", which has already happened. */
Strings pass_names(Arena *arena);

/* Runs the passes up to and with `last`, or all if that is NULL. Returns why the program cannot be compiled,
 * or NULL. With FLUXSMITH_VERIFY set, the program is verified after each. */
const char *compile(Program *program, const char *last);

/* How many applications of a stencil the front end should put into one kernel. Each one more saves a pass
 * over memory, and widens the margin that every tile computes again. */
int fusion_depth(const Target *target);
