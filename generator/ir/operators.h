/* What operators.def says of each operator. */
#pragma once
#include <stdbool.h>

typedef enum {
#define OPERATOR(id, ...) OP_##id,
#include "generator/ir/operators.def"
    OP_COUNT
} Op;

typedef struct {
    const char *name;
    int arity, cost, flops; /* cost is in additions */
    bool is_condition, from_libm;
    bool is_stepwise;      /* its slope is 0 wherever it has one */
    bool in_math;          /* Lua's math library has it, with the same name and arguments */
    const char *infix;     /* or NULL */
    const char *shape;     /* "monotone", "even", "wave" or NULL; bounds over an interval follow from it */
    double least, most;    /* of the operand, for the first two shapes */
    const char *undefined; /* what a message calls it where it has no value, or NULL */
} OpInfo;

const OpInfo *op_info(Op op);
double op_apply(Op op, const double *arg);
