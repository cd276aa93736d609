/* A user's text files, however they were saved. */
#pragma once
#include "support/text.h"

/* Reads UTF-8, UTF-16 or Latin-1 as UTF-8 with \n line ends. NULL and a cause on failure. */
const char *source_read(Arena *arena, const char *path, const char **cause);
