#include "generator/ir/operators.h"

#include <math.h>

#define PLAIN(operands, price, count) .arity = (operands), .cost = (price), .flops = (count)
#define TEST(operands) PLAIN(operands, 1, 0), .is_condition = true
#define LIBM(operands) PLAIN(operands, 100, 1), .from_libm = true
#define MATH(operands) LIBM(operands), .in_math = true
#define MONOTONE(from, to) .shape = "monotone", .least = (from), .most = (to)

const OpInfo *op_info(Op op) {
    static const OpInfo table[OP_COUNT] = {
#define OPERATOR(id, word, value, derivative, ...) [OP_##id] = {.name = #word, __VA_ARGS__},
#include "generator/ir/operators.def"
    };
    return &table[op];
}

double op_apply(Op op, const double *arg) {
    double a = arg[0];
    double b = arg[1];
    double c = arg[2];
    switch (op) {
#define OPERATOR(id, word, value, ...)                                                                       \
    case OP_##id: {                                                                                          \
        return (value);                                                                                      \
    }
#include "generator/ir/operators.def"
    case OP_COUNT: break;
    }
    return NAN;
}
