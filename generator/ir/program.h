/* What tracing produces: fields, scalars, kernels over one graph, and procedures that launch the kernels.
 * Everything is owned by the graph's arena, and named by its index in the lists here. */
#pragma once
#include "generator/ir/graph.h"
#include "support/text.h"

enum { MAX_ARGUMENTS = 16, MAX_REDUCTIONS = 64, MAX_COMPONENTS = 64, MAX_HALO = 16 };

typedef enum { PRECISION_DOUBLE, PRECISION_SINGLE, PRECISION_HALF } Precision;
typedef enum { BACKEND_C, BACKEND_CUDA } Backend;

typedef struct {
    Backend backend;
    Precision precision;
    int cache_bytes; /* of one core; tiles are sized to it */
} Target;

typedef struct {
    const char *name;
    int components;
    bool persistent;  /* a restart needs it */
    int ghosts[3][2]; /* the rule of each side, or -1 */
    /* Found by the analysis. */
    bool allocated, corners, updated_in_place;
    int halo[3];
} Field;

typedef enum { RESULT_STORE, RESULT_MAX, RESULT_SUM, RESULT_VALUE } ResultKind;

typedef struct {
    ResultKind kind;
    int target, component; /* a store's field, or a reduction's scalar */
    Ref value;
} Result;

typedef enum {
    KERNEL_GRID,  /* reads old values everywhere, then stores and reduces */
    KERNEL_GHOST, /* a ghost cell's components and whether they are prescribed, from two fields that stand for
                     its mirror cell and the nearest cell */
    KERNEL_SAMPLE, /* one double a cell, for output */
} KernelKind;

enum { FIELD_MIRROR, FIELD_NEAREST };

typedef struct {
    int field;
    bool written, corners;
    int halo[3];
} Argument;

typedef struct Plan Plan;

typedef struct {
    const char *name;
    KernelKind kind;
    LIST(Result) results;
    /* Found by the scheduler and the analysis. */
    Plan *plan;
    LIST(Argument) arguments;
} Kernel;

typedef enum { DO_LAUNCH, DO_ASSIGN, DO_SWAP, DO_IF, DO_WHILE, DO_END } Action;

typedef struct {
    int formal, actual;
} Binding;

typedef struct {
    Action action;
    int target, other;      /* a kernel, a scalar, or the two fields to swap */
    Ref value;              /* what to assign, or the condition */
    LIST(Binding) bindings; /* fields that this launch puts in place of the kernel's own */
} Statement;

typedef struct {
    const char *name;
    LIST(Statement) statements;
} Procedure;

typedef struct {
    Graph graph;
    bool periodic[3];
    Strings scalars;
    LIST(Field) fields;
    LIST(Kernel) kernels;
    LIST(Procedure) procedures;
} Program;

static inline bool statement_has_value(const Statement *statement) {
    return statement->action == DO_ASSIGN || statement->action == DO_IF || statement->action == DO_WHILE;
}

static inline int statement_field(const Statement *statement, int formal) {
    EACH (binding, statement->bindings)
        if (binding->formal == formal) return binding->actual;
    return formal;
}

static inline bool result_is_reduction(const Result *result) {
    return result->kind == RESULT_MAX || result->kind == RESULT_SUM;
}
