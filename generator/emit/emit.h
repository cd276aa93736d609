/* Plans to source text. Each back end fills its own templates. */
#pragma once
#include "generator/ir/program.h"
#include "support/partition.h"

typedef struct {
    const Program *program;
    const char *root;              /* holds templates/ */
    const char *banner;            /* what the code was made from */
    const fs_partition *partition; /* one that kernels are also specialized for, or NULL */
    Arena *arena;
} Emitter;

/* Tables, procedures and samples: the same for all back ends. */
const char *emit_solver(const Emitter *emitter);

const char *emit_c(const Emitter *emitter);
const char *emit_cuda(const Emitter *emitter);
