/* A program as text, in whatever form the passes have left it. docs/compiler.md explains the notation. */
#pragma once
#include "generator/ir/program.h"

const char *print_program(const Program *program);
