/* The driver's options, and their values as the context holds them. A bad value ends the command. */
#pragma once
#include "driver/shell/context.h"
#include "support/options.h"

/* For sets of options. */
#define BIT(option) ((uint64_t)1 << (option))

/* A word in braces in a help is filled in from the conventions. */
extern const OptionSpec OPTIONS[OPT_COUNT];

void take_options(Context *context, const CommandLine *line);

int option_count(Context *context, Option option, int most, int otherwise);
int option_among(Context *context, Option option, const char *choices);

/* Likewise among the choices that the table of options gives. */
int option_choice(Context *context, Option option); /* the index; 0 if absent */
double option_number(Context *context, Option option, const char *text);
Strings split_list(Context *context, const char *text); /* at commas, without the spaces around them */
Strings option_list(Context *context, Option option, const char *otherwise);
