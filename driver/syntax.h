/* The commands, and the options that each takes. */
#pragma once
#include "driver/commands/commands.h"

typedef struct {
    const char *name, *operands;
    int most_operands;
    uint64_t options;
    CommandFunction *function;
    const char *help;
} Command;

extern const Command COMMANDS[];
extern const int COMMAND_COUNT;

Syntax syntax_of(const Command *command);

/* A help text, with the phrases in braces that only the front end knows. */
const char *filled_in(Context *context, const char *text);
