#include "driver/dispatch.h"

#include "driver/build/conventions.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#define BIT(option) ((uint64_t)1 << (option))

#define MODEL (BIT(OPT_CELLS) | BIT(OPT_SET) | BIT(OPT_BACKEND) | BIT(OPT_PRECISION) | BIT(OPT_QUIET))
#define SOURCES (MODEL | BIT(OPT_SCHEME) | BIT(OPT_ARCH) | BIT(OPT_OUT) | BIT(OPT_RANKS))
#define FOLDER (BIT(OPT_OUT) | BIT(OPT_OVERWRITE))
#define RESULTS (FOLDER | BIT(OPT_QUIET))
#define SPLIT (BIT(OPT_RANKS) | BIT(OPT_THREADS) | BIT(OPT_OVERLAP))
#define RUNS (MODEL | FOLDER | SPLIT | BIT(OPT_ARCH) | BIT(OPT_HALOS))
#define FIGURE (BIT(OPT_FIELD) | BIT(OPT_FORMAT))
#define PICTURE                                                                                              \
    (BIT(OPT_SLICE) | BIT(OPT_ZOOM) | BIT(OPT_RANGE) | BIT(OPT_LOG) | BIT(OPT_MARKERS) | BIT(OPT_CONTOURS))
#define STUDY (RUNS | FIGURE | BIT(OPT_SCHEMES) | BIT(OPT_SWEEP) | BIT(OPT_SAME_DATA) | BIT(OPT_REFERENCE))
#define DERIVATIVES                                                                                          \
    (RUNS | BIT(OPT_SCHEME) | BIT(OPT_RESTART) | BIT(OPT_WRT) | BIT(OPT_MODE) | BIT(OPT_OVER) |              \
     BIT(OPT_MEMORY))

typedef struct {
    const char *name, *operands;
    int most_operands;
    uint64_t options;
    CommandFunction *function;
    const char *help;
} Command;

static const Command COMMANDS[] = {
    {"run", "CASE", 1, RUNS | BIT(OPT_SCHEME) | BIT(OPT_RESTART), command_run,
     "generate a solver, compile it and run it"},
    {"compare", "CASE", 1, STUDY | PICTURE, command_compare,
     "errors and costs of several schemes, and a figure"},
    {"converge", "CASE", 1, STUDY | BIT(OPT_SCHEME) | BIT(OPT_REGIME), command_converge,
     "errors, observed orders, and a figure"},
    {"gradient", "CASE", 1, DERIVATIVES | BIT(OPT_OF) | BIT(OPT_CHECK), command_gradient,
     "the derivatives of a result by params or by the initial state"},
    {"optimize", "CASE", 1,
     DERIVATIVES | BIT(OPT_MINIMIZE) | BIT(OPT_BOUNDS) | BIT(OPT_EVALUATIONS) | BIT(OPT_FORMAT),
     command_optimize, "the params that make a result least"},
    {"analyze", "SCHEME...", INT_MAX, RESULTS | BIT(OPT_SET) | BIT(OPT_FORMAT), command_analyze,
     "dispersion, dissipation, order and the largest stable cfl"},
    {"plot", "RUN...", INT_MAX, RESULTS | FIGURE | PICTURE | BIT(OPT_HISTORY) | BIT(OPT_ANIMATE),
     command_plot, "a figure from finished runs"},
    {"spectrum", "RUN...", INT_MAX,
     RESULTS | BIT(OPT_FORMAT) | BIT(OPT_FROM) | BIT(OPT_REFERENCE) | BIT(OPT_WEIGHTED), command_spectrum,
     "kinetic-energy spectra of finished runs"},
    {"check", "CASE", 1, MODEL | BIT(OPT_SCHEME) | BIT(OPT_ARCH) | SPLIT, command_check,
     "validate; print settings, halos, operation counts and memory"},
    {"build", "CASE", 1, SOURCES, command_build, "leave the sources and a stand-alone solver in a folder"},
    {"generate", "CASE-or-SCHEME", 1,
     SOURCES | BIT(OPT_SHOW) | BIT(OPT_OF) | BIT(OPT_WRT) | BIT(OPT_MODE) | BIT(OPT_OVER), command_generate,
     "leave only the sources"},
    {"bench", "", 0, RUNS | BIT(OPT_SCHEMES), command_bench, "measure this machine, and the schemes on it"},
    {"list", "", 0, 0, command_list, "the shipped cases, schemes and parts"},
};

static Syntax syntax_of(const Command *command) {
    return (Syntax){
        .command = command->name, .specs = OPTIONS, .count = OPT_COUNT, .allowed = command->options};
}

static const char *filled_in(Context *context, const char *text) {
    EACH_JSON (phrase, strchr(text, '{') ? convention(context, "help") : NULL)
        text = text_replace(context->arena, text, FORMAT(context, "{%s}", phrase.key), phrase.text);
    return text;
}

static void print_help(Context *context, const Command *command) {
    if (!command) {
        puts("usage: fluxsmith COMMAND [options]\n\nGenerates, runs and compares solvers for compressible "
             "flow.\n");
        for (command = COMMANDS; command < COMMANDS + COUNT(COMMANDS); command++)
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
    for (int n = 0; n < COUNT(COMMANDS); n++) {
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
