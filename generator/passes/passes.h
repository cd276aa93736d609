/* The passes. Each refines the program, and returns why it cannot be compiled, or NULL. compile.c has their
 * order, and says what each is for. */
#pragma once
#include "generator/ir/program.h"

typedef const char *PassFunction(Program *program);

PassFunction lower_flags, simplify_algebra, round_positions; /* simplify.c */
PassFunction contract_products;                              /* contract.c */
PassFunction factor_constants;                               /* factor.c */
PassFunction tabulate;                                       /* tabulate.c */
PassFunction make_plans, find_arguments;                     /* arguments.c */
PassFunction number_versions;                                /* versions.c */
PassFunction place_fills;                                    /* ghosts.c */
PassFunction assign_storage;                                 /* storage.c */
