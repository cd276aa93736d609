/* What the scheduled kernels ask of memory: their arguments, and each field's halo. Nobody declares these. */
#pragma once
#include "generator/schedule/schedule.h"

/* Fills in kernel arguments and the fields' findings. Returns why the program cannot run, or NULL. */
const char *analyze(Program *program);

int argument_index(const Kernel *kernel, int field, bool written);

static inline bool argument_has_halo(const Argument *a) { return a->halo[0] || a->halo[1] || a->halo[2]; }

/* Field components that one launch must read or write at least once. */
int launch_traffic(const Program *program, const Statement *launch);
