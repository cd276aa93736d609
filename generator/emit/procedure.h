/* Procedures as C functions named do_NAME, which call the runtime. */
#pragma once
#include "generator/emit/emit.h"

const char *print_procedures(const Emitter *emitter);
