/* Checks what a program of its form has to satisfy. It shares no reasoning with the passes. */
#pragma once
#include "generator/ir/program.h"

/* Returns the first thing that is wrong, or NULL. */
const char *verify(const Program *program);
