/* The files under share/, made from the tables that the program itself uses. */
#pragma once
#include "driver/shell/context.h"

/* `name` is man, completion or definitions. */
void print_document(Context *context, const char *name);
