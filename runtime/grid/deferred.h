/* Kernels that few runs need are left out of a solver that the driver starts, and come in a library. If
 * FLUXSMITH_BUILDER names a socket, a byte sent there has the library built, and one comes back once it is.
 */
#pragma once
#include "runtime/solver.h"

/* The path has to outlive the run. */
void fs_name_deferred(const char *library);

/* Ends the run if it cannot be had. */
fs_kernel_function *fs_deferred_kernel(const char *name);
