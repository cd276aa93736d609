/* What formulas and statements read and write, before there are plans to tell. */
#pragma once
#include "generator/ir/program.h"

typedef struct {
    Indices fields, scalars;
} Variables;

bool indices_hold(Indices list, int index);
void indices_add(Arena *arena, Indices *list, int index); /* unless it is there */

/* The leaves of the formulas; with `smooth`, only those by which they have a slope. */
Variables leaves_of(const Program *program, Refs roots, bool smooth);

Refs results_of(const Program *program, const Kernel *kernel);

/* A launch also reads what the ghost rules of its fields do. Nested statements are left out of both. */
Variables statement_reads(const Program *program, const Statement *statement);
Variables statement_writes(const Program *program, const Statement *statement);

/* A flag for each field and scalar that the program had when the set was made. */
typedef struct {
    bool *fields, *scalars;
    int field_count, scalar_count;
} VariableSet;

VariableSet new_set(const Program *program);
VariableSet copy_set(const Program *program, VariableSet set);
void set_mark(VariableSet set, Variables variables, bool value);
bool set_meets(VariableSet set, Variables variables);
bool set_join(VariableSet set, VariableSet other); /* returns whether it grew */
void set_swap(VariableSet set, const Statement *swap);
