/* The planes that a case writes more often than whole fields. Each is a snapshot that is one cell thick. */
#pragma once

#include "runtime/io/output.h"

/* Collective. */
void fs_write_slice(const fs_output *output, const Json *slice);
