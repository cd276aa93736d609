/* Kernels as a file that compiles by itself. Its text does not depend on the rest of the program. */
#pragma once
#include "generator/emit/emit.h"

/* `header` is the one under runtime/kernel/ that the code needs. */
const char *print_unit(const Emitter *emitter, const char *header, const char *code);
