/* The program's data, and the function `lookup` that reads them. Both are empty if it has none. */
#pragma once

#include "generator/emit/emit.h"

/* The kernels' file defines the data, and the solver's only declares them. */
const char *print_data(const Emitter *emitter, bool defines);
