/* Reads the command line, and prints the help. */
#pragma once
#include "driver/commands/commands.h"

/* Fills the context's options and operands. NULL after --help or --version. */
CommandFunction *parse_command_line(Context *context, int argc, char **argv);
