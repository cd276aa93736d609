/* Plans to source text. Each back end fills its own templates, and they share the printing of values. */
#pragma once
#include "generator/passes/arguments.h"
#include "support/template.h"

typedef struct {
    const Program *program;
    const Target *target;
    const char *root;   /* holds templates/ */
    const char *banner; /* what the code was made from */
    Arena *arena;
} Emitter;

const char *
emit_solver(const Emitter *emitter); /* tables, procedures and samples: the same for all back ends */
const char *emit_c(const Emitter *emitter);
const char *emit_cuda(const Emitter *emitter);

/* How one kind of code spells a block. The hook gives loads, indices and buffered values. */
typedef struct Dialect Dialect;
struct Dialect {
    const Emitter *emitter;
    const Kernel *kernel;
    const char *type;     /* "vec", "real" or "double" */
    const char *uniforms; /* what has the members `values` and `wide` */
    const char *(*fetch)(const Dialect *dialect, const Value *value);
    void *context;
};

/* Whether a value is a formula of position in a kernel that otherwise computes in single precision. */
bool is_wide(const Dialect *dialect, const Value *value);

void print_value(Text *out, const Dialect *dialect, const Block *block, const Value *value, int indent);
const char *print_block(const Dialect *dialect, const Block *block, int indent);

/* Statements that fill `u.values`, of element `type`, with the kernel's uniforms; and `u.wide`, in double,
 * with those that its wide values need. */
const char *print_uniforms(const Emitter *emitter, const Kernel *kernel, const char *type);
const char *print_wide_count(const Emitter *emitter, const Kernel *kernel);
const char *print_uniform_count(const Emitter *emitter, const Kernel *kernel);

const char *print_int(const Emitter *emitter, int value);
const char *print_offset(const Emitter *emitter, const char *base, int offset); /* "i - 2" */
const char *print_counts(const Emitter *emitter, const Kernel *kernel);
const char *print_precision(const Emitter *emitter);

/* Fills `template` for a ghost rule, which is scalar code in double on every back end. */
void emit_ghost(Text *out, const Emitter *emitter, const Kernel *kernel, const char *template);
