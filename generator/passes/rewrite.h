/* The frame of a simplifier pass: it builds a program's graph anew, node by node, through a rule. */
#pragma once
#include "generator/ir/program.h"

typedef struct {
    const Graph *from;
    Graph *to;
    const Target *target;
    Ref *image; /* of each old node */
    int *uses;
    const void *facts; /* what the pass has found beforehand */
} Pass;

/* Makes the image of an old node from the images of its operands. */
typedef Ref Rule(const Pass *pass, const Node *node, const Ref *arg);

static inline Ref image_of(const Pass *pass, Ref old) {
    return graph_shift(pass->to, pass->image[old.id], old.at);
}

/* Leaves out what no root needs. */
void rewrite_with(Program *program, Rule *rule, const void *facts);

static inline void rewrite(Program *program, Rule *rule) { rewrite_with(program, rule, NULL); }
