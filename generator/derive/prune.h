/* Drops the launches and assignments whose results nothing reads. */
#pragma once
#include "generator/derive/uses.h"

/* `live` comes as what is needed after the block, and is left as what is needed before it. */
Statements prune(const Program *program, Statements block, VariableSet live);
