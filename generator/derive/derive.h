/* The two passes that differentiate a program. Each does nothing unless the program's derivation asks for it.
 */
#pragma once
#include "generator/passes/passes.h"

PassFunction add_tangents; /* tangent.c */
PassFunction add_adjoints; /* reverse.c */
