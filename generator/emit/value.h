/* The printing that all back ends share. */
#pragma once
#include "generator/emit/emit.h"
#include "generator/schedule/counts.h"
#include "support/template.h"

/* How one kind of code spells a block. The hook gives loads, tables, indices and buffered values. */
typedef struct Dialect Dialect;
struct Dialect {
    const Emitter *emitter;
    const Kernel *kernel;
    const char *type;     /* "vec", "real" or "double" */
    const char *uniforms; /* what has the members `values` and `wide` */
    const char *(*fetch)(const Dialect *dialect, const Value *value);
    void *context;
    bool nests; /* operands are spelt out where they are used */
};

/* Whether a value is a formula of position in a kernel that otherwise computes in single precision. */
bool is_wide(const Dialect *dialect, const Value *value);

void print_value(Text *out, const Dialect *dialect, const Block *block, const Value *value, int indent);

/* What is the same along a row goes to `hoisted`, if that is given. */
void print_values(Text *out, Text *hoisted, const Dialect *dialect, const Block *block, int indent);
const char *print_block(const Dialect *dialect, const Block *block, int indent);

/* A short formula of scalars as one expression; NULL if it is long. */
const char *print_expression(const Emitter *emitter, const Block *block);

/* Statements that fill `u.values`, of element `type`, with the kernel's uniforms; and `u.wide`, in double,
 * with those that its wide values need. */
const char *print_uniforms(const Emitter *emitter, const Kernel *kernel, const char *type);
const char *print_wide_count(const Emitter *emitter, const Kernel *kernel);
const char *print_uniform_count(const Emitter *emitter, const Kernel *kernel);

const char *print_scalar_names(const Emitter *emitter); /* the members of an enum */
const char *print_int(const Emitter *emitter, int value);
const char *print_triple(const Emitter *emitter, const int values[3]);
const char *print_offset(const Emitter *emitter, const char *base, int offset); /* "i - 2" */
const char *print_counts(const Emitter *emitter, const Kernel *kernel);
const char *print_precision(const Emitter *emitter);
