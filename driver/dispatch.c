#include "driver/dispatch.h"

#include "driver/documents.h"
#include "driver/syntax.h"

#include <stdio.h>
#include <string.h>

static void print_help(Context *context, const Command *command) {
    if (!command) {
        puts("usage: fluxsmith COMMAND [options]\n\nGenerates, runs and compares solvers for compressible "
             "flow.\n");
        for (command = COMMANDS; command < COMMANDS + COMMAND_COUNT; command++)
            printf("  %-26s%s\n", FORMAT(context, "%s %s", command->name, command->operands), command->help);
        puts("\nCASE and SCHEME are a path or a shipped name. Try: fluxsmith compare sod\n"
             "'fluxsmith COMMAND --help' lists a command's options, and 'fluxsmith --version' the version.");
        return;
    }
    Syntax syntax = syntax_of(command);
    printf("usage: fluxsmith %s %s [options]\n  %s\n\n%s", command->name, command->operands, command->help,
           filled_in(context, options_help(context->arena, &syntax)));
}

static const Command *find_command(Context *context, const char *name) {
    Strings names = {0};
    for (int n = 0; n < COMMAND_COUNT; n++) {
        if (!strcmp(COMMANDS[n].name, name)) return &COMMANDS[n];
        *PUSH(context->arena, names) = COMMANDS[n].name;
    }
    fail(context, EXIT_BAD_INPUT, "unknown command '%s'%s (see --help)", name,
         text_suggestion(context->arena, name, names));
}

static bool asks_for_help(const char *word) { return !strcmp(word, "--help") || !strcmp(word, "-h"); }

CommandFunction *parse_command_line(Context *context, int argc, char **argv) {
    if (argc < 2) fail(context, EXIT_BAD_INPUT, "no command; try 'fluxsmith --help'");
    if (!strcmp(argv[1], "--version")) {
        puts("fluxsmith " FLUXSMITH_VERSION);
        return NULL;
    }
    if (!strcmp(argv[1], "--document")) {
        print_document(context, argc > 2 ? argv[2] : "");
        return NULL;
    }
    if (asks_for_help(argv[1]) || !strcmp(argv[1], "help")) {
        print_help(context, argc > 2 ? find_command(context, argv[2]) : NULL);
        return NULL;
    }
    const Command *command = find_command(context, argv[1]);
    Syntax syntax = syntax_of(command);
    CommandLine line = {0};
    const char *complaint = options_parse(context->arena, &syntax, argc - 1, argv + 1, &line);
    if (complaint) fail(context, EXIT_BAD_INPUT, "%s", filled_in(context, complaint));
    if (line.asks_for_help) {
        print_help(context, command);
        return NULL;
    }
    take_options(context, &line);
    if (context->operands.count > command->most_operands)
        fail(context, EXIT_BAD_INPUT, "unexpected argument '%s'",
             context->operands.items[command->most_operands]);
    if (command->most_operands && !context->operands.count)
        fail(context, EXIT_BAD_INPUT, "usage: fluxsmith %s %s [options]", command->name, command->operands);
    return command->function;
}
