/* Plans to source text. Each back end fills its own templates. */
#pragma once
#include "generator/ir/program.h"
#include "support/partition.h"
#include "support/text.h"

typedef struct {
    const Program *program;
    const char *root;              /* holds templates/ */
    const char *banner;            /* what the code was made from */
    const fs_partition *partition; /* one that kernels are also specialized for, or NULL */
    bool defers_rare;              /* rare kernels are left to a library that the solver loads */
    Arena *arena;
} Emitter;

/* The same for all back ends: the description and the procedures; and the kernels of tables and samples. */
const char *emit_solver(const Emitter *emitter);
const char *emit_host_kernels(const Emitter *emitter);

const char *emit_c(const Emitter *emitter);

const char *emit_cuda(const Emitter *emitter);

/* The same kernels, as files that compile by themselves and say nothing of the rest of the program. */
Strings emit_c_units(const Emitter *emitter);
Strings emit_cuda_units(const Emitter *emitter);

/* What each of those C files starts with; and the ghost rules, which they leave out, or NULL. */
const char *emit_c_header(const Emitter *emitter);
const char *emit_c_ghosts(const Emitter *emitter);

/* The files of the kernels that are deferred. */
Strings emit_rare_units(const Emitter *emitter);

static inline bool is_deferred(const Emitter *emitter, const Kernel *kernel) {
    return emitter->defers_rare && kernel->is_rare;
}
