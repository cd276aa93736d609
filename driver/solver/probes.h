/* What the tools say of themselves, kept in the cache until a tool, the environment or the machine changes.
 */
#pragma once
#include "driver/shell/system.h"

/* As shell_output. A failure is not remembered. */
const char *remembered_output(Context *context, const char *command);
