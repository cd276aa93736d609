/* Runs a traced program as it stands, unsimplified and unscheduled, on a small grid. It is the oracle for
 * every pass and back end, and shares none of their machinery: it has no halos, and finds a ghost cell's
 * value from the rules whenever one is read. Its memory belongs to the graph's arena. */
#pragma once
#include "generator/ir/program.h"

typedef struct {
    const Program *program;
    int cells[3];
    double *scalars;
    double **fields; /* [component][k][j][i] */
    /* If set, statements that touch fields are only shown to this, and the program may be of any form. */
    void (*observer)(void *context, const Statement *statement);
    void *context;
} Interpreter;

Interpreter interpreter_new(const Program *program, const int cells[3]);

/* NULL if the program has no such scalar. */
double *interpreter_scalar(const Interpreter *interpreter, const char *name);

/* Whether there is such a procedure, and it succeeded. */
bool interpreter_run(Interpreter *interpreter, const char *procedure);

/* False if there is no such sample. */
bool interpreter_sample(const Interpreter *interpreter, const char *kernel, double *out);
