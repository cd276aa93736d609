/* Command lines, for the driver and for solvers. A complaint is a text in the arena, or NULL if all is well.
 */
#pragma once
#include "support/text.h"

#include <stdint.h>

typedef struct {
    const char *name;    /* with its dashes */
    const char *value;   /* what the help calls it; NULL for a flag */
    const char *help;    /* NULL hides the option */
    const char *choices; /* as "off, on", if it takes one of a fixed list */
} OptionSpec;

typedef struct {
    const char *command;
    const OptionSpec *specs;
    int count;
    uint64_t allowed; /* bit n: the command takes option n */
    bool abbreviates;
} Syntax;

typedef struct {
    int option;
    const char *value; /* "" for a flag */
} GivenOption;

typedef struct {
    LIST(GivenOption) options; /* in order */
    Strings operands;
    bool asks_for_help;
} CommandLine;

/* argv[0] is passed over. */
const char *options_parse(Arena *arena, const Syntax *syntax, int argc, char **argv, CommandLine *line);
const char *options_help(Arena *arena, const Syntax *syntax);

/* A whole number from 1 to `most`. */
const char *options_whole(Arena *arena, const char *name, const char *text, int most, int *value);

/* The place of `text` in a list such as "on, off". */
const char *options_choice(Arena *arena, const char *name, const char *text, const char *choices, int *index);
