/* The command line: which commands there are, which options each takes, and their help. */
#include "driver/shell/context.h"
#include "support/typed.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name, *value, *help;
} OPTIONS[OPT_COUNT] = {
    [OPT_SCHEME] = {"--scheme", "S", "a shipped name or a path, in place of the case's scheme"},
    [OPT_SCHEMES] = {"--schemes", "A,B", "the schemes to run"},
    [OPT_CELLS] = {"--cells", "N",
                   "400 or 800x200; one number keeps the case's proportions; a list in studies"},
    [OPT_SET] = {"--set", "KEY=VALUE", "any scalar setting of the case or scheme, or a param; repeatable"},
    [OPT_SWEEP] = {"--sweep", "KEY=A,B", "run each of these values of a setting"},
    [OPT_SAME_DATA] = {"--same-data", NULL, "give every scheme the smoothed data that regularized ones get"},
    [OPT_REGIME] = {"--regime", "R", "joint (the default), fixed-alpha or fixed-grid"},
    [OPT_REFERENCE] = {"--reference", "R",
                       "the cells of the reference run; for spectrum, a run to divide by"},
    [OPT_BACKEND] = {"--backend", "B", "c (the default) or cuda"},
    [OPT_ARCH] = {"--arch", "SM", "GPU architectures, such as sm_80,sm_90; by default the one found here"},
    [OPT_PRECISION] = {"--precision", "P", "double (the default), single or half"},
    [OPT_RANKS] = {"--ranks", "N", "MPI ranks"},
    [OPT_THREADS] = {"--threads", "N", "threads a rank; by default as many as the grid is worth"},
    [OPT_HALOS] = {"--halos", "H",
                   "direct or staged: whether MPI is given GPU memory; by default it is asked"},
    [OPT_OVERLAP] = {"--overlap", "O",
                     "on or off: compute while halos travel; by default on GPUs and across nodes"},
    [OPT_RESTART] = {"--restart", "FILE", "continue from a checkpoint"},
    [OPT_FIELD] = {"--field", "F",
                   "what to show: a field such as rho, e or sigma, or schlieren or vorticity"},
    [OPT_HISTORY] = {"--history", "A,B", "show these columns of history.csv against time"},
    [OPT_LOG] = {"--log", NULL, "a logarithmic scale"},
    [OPT_SLICE] = {"--slice", "z=V", "the plane to show in 3D; by default the middle one across z"},
    [OPT_ZOOM] = {"--zoom", "A:B,C:D", "windows along x, in place of the case's"},
    [OPT_RANGE] = {"--range", "A:B", "the range of values to show"},
    [OPT_FROM] = {"--from", "T", "average the snapshots from this time on"},
    [OPT_WEIGHTED] = {"--density-weighted", NULL, "transform the velocity times the root of the density"},
    [OPT_FORMAT] = {"--format", "F", "png (the default), svg or pdf"},
    [OPT_OUT] = {"--out", "DIR", "where the results go; plot also takes the figure's name"},
    [OPT_OVERWRITE] = {"--overwrite", NULL, "replace earlier results there"},
    [OPT_QUIET] = {"--quiet", NULL, "no progress"},
};

#define BIT(option) (1u << (option))
enum {
    MODEL = BIT(OPT_CELLS) | BIT(OPT_SET) | BIT(OPT_BACKEND) | BIT(OPT_PRECISION) | BIT(OPT_QUIET),
    SOURCES = MODEL | BIT(OPT_SCHEME) | BIT(OPT_ARCH) | BIT(OPT_OUT),
    RESULTS = BIT(OPT_OUT) | BIT(OPT_OVERWRITE) | BIT(OPT_QUIET),
    SPLIT = BIT(OPT_RANKS) | BIT(OPT_THREADS) | BIT(OPT_OVERLAP),
    RUNS = MODEL | RESULTS | SPLIT | BIT(OPT_ARCH) | BIT(OPT_HALOS),
    PICTURE =
        BIT(OPT_FIELD) | BIT(OPT_FORMAT) | BIT(OPT_SLICE) | BIT(OPT_ZOOM) | BIT(OPT_RANGE) | BIT(OPT_LOG),
    STUDY = RUNS | BIT(OPT_SCHEMES) | BIT(OPT_SWEEP) | BIT(OPT_SAME_DATA) | BIT(OPT_REFERENCE) |
            BIT(OPT_FIELD) | BIT(OPT_FORMAT),
};

typedef struct {
    const char *name, *operands;
    int most_operands;
    unsigned options;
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
    {"plot", "RUN...", INT_MAX, RESULTS | PICTURE | BIT(OPT_HISTORY), command_plot,
     "a figure from finished runs"},
    {"spectrum", "RUN...", INT_MAX,
     RESULTS | BIT(OPT_FORMAT) | BIT(OPT_FROM) | BIT(OPT_REFERENCE) | BIT(OPT_WEIGHTED), command_spectrum,
     "kinetic-energy spectra of finished runs"},
    {"check", "CASE", 1, MODEL | BIT(OPT_SCHEME) | SPLIT, command_check,
     "validate; print settings, halos, operation counts and memory"},
    {"build", "CASE", 1, SOURCES, command_build, "leave the sources and a stand-alone solver in a folder"},
    {"generate", "CASE-or-SCHEME", 1, SOURCES, command_generate, "leave only the sources"},
    {"bench", "", 0, RUNS | BIT(OPT_SCHEMES), command_bench, "measure this machine, and the schemes on it"},
    {"list", "", 0, 0, command_list, "the shipped cases, schemes and parts"},
};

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
    printf("usage: fluxsmith %s %s [options]\n  %s\n\n", command->name, command->operands, command->help);
    for (int n = 0; n < OPT_COUNT; n++)
        if (command->options & BIT(n))
            printf("  %-22s%s\n",
                   FORMAT(context, "%s %s", OPTIONS[n].name, OPTIONS[n].value ? OPTIONS[n].value : ""),
                   OPTIONS[n].help);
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

static Option find_option(Context *context, const Command *command, const char *name) {
    Strings names = {0};
    bool exists = false;
    for (int n = 0; n < OPT_COUNT; n++) {
        bool matches = !strcmp(OPTIONS[n].name, name);
        exists |= matches;
        if (!(command->options & BIT(n))) continue;
        if (matches) return (Option)n;
        *PUSH(context->arena, names) = OPTIONS[n].name;
    }
    fail(context, EXIT_BAD_INPUT, exists ? "'%s' has no use for %s%s" : "'%s' has no option %s%s",
         command->name, name, text_suggestion(context->arena, name, names));
}

/* As KEY=VALUE, without spaces around either. */
static const char *plain_setting(Context *context, const char *text) {
    Span key, value;
    if (!typed_setting(text, &key, &value))
        fail(context, EXIT_BAD_INPUT, "'%s': a setting is written KEY=VALUE, in quotes if it has spaces",
             text);
    return FORMAT(context, "%.*s=%.*s", key.length, key.start, value.length, value.start);
}

/* Returns how many words the option takes up. */
static int take_option(Context *context, const Command *command, char **words) {
    const char *equals = strchr(words[0], '=');
    const char *name = equals ? FORMAT(context, "%.*s", (int)(equals - words[0]), words[0]) : words[0];
    Option option = find_option(context, command, name);
    const char *value = equals ? equals + 1 : OPTIONS[option].value ? words[1] : "";
    if (!OPTIONS[option].value && equals) fail(context, EXIT_BAD_INPUT, "%s takes no value", name);
    if (OPTIONS[option].value && (!value || !*value || !strncmp(value, "--", 2)))
        fail(context, EXIT_BAD_INPUT, "%s needs a value: %s", name, OPTIONS[option].help);
    if (option == OPT_SET || option == OPT_SWEEP) value = plain_setting(context, value);
    if (option == OPT_SET)
        *PUSH(context->arena, context->settings) = value;
    else if (context->option[option])
        fail(context, EXIT_BAD_INPUT, "%s is given twice", name);
    context->option[option] = value;
    return OPTIONS[option].value && !equals ? 2 : 1;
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
    for (int n = 2; n < argc;) {
        if (asks_for_help(argv[n])) {
            print_help(context, command);
            return NULL;
        }
        if (argv[n][0] == '-')
            n += take_option(context, command, argv + n);
        else
            *PUSH(context->arena, context->operands) = argv[n++];
    }
    if (context->operands.count > command->most_operands)
        fail(context, EXIT_BAD_INPUT, "unexpected argument '%s'",
             context->operands.items[command->most_operands]);
    if (command->most_operands && !context->operands.count)
        fail(context, EXIT_BAD_INPUT, "usage: fluxsmith %s %s [options]", command->name, command->operands);
    return command->function;
}

double option_number(Context *context, Option option, const char *text) {
    double value = typed_number(text);
    if (isnan(value))
        fail(context, EXIT_BAD_INPUT, "%s %s: '%s' is not a number", OPTIONS[option].name,
             context->option[option], text);
    return value;
}

int option_count(Context *context, Option option, int most, int otherwise) {
    const char *text = context->option[option];
    if (!text) return otherwise;
    double value = option_number(context, option, text);
    if (value < 1 || value > most || value != floor(value))
        fail(context, EXIT_BAD_INPUT, "%s %s: must be a whole number from 1 to %d", OPTIONS[option].name,
             text, most);
    return (int)value;
}

int option_choice(Context *context, Option option, const char *choices) {
    const char *text = context->option[option];
    Strings names = text_split(context->arena, choices, ", ");
    for (int n = 0; n < names.count; n++)
        if (!text || !strcmp(names.items[n], text)) return n;
    fail(context, EXIT_BAD_INPUT, "%s %s: must be one of %s%s", OPTIONS[option].name, text, choices,
         text_suggestion(context->arena, text, names));
}

Strings split_list(Context *context, const char *text) {
    Strings items = text_split(context->arena, text, ",");
    EACH (item, items) {
        Span trimmed = typed_trim(*item, strlen(*item));
        *item = FORMAT(context, "%.*s", trimmed.length, trimmed.start);
    }
    return items;
}

Strings option_list(Context *context, Option option, const char *otherwise) {
    const char *text = context->option[option];
    Strings items = split_list(context, text ? text : otherwise);
    if (text && !items.count) fail(context, EXIT_BAD_INPUT, "%s needs a value", OPTIONS[option].name);
    for (int n = 0; n < items.count; n++)
        if (strings_contain((Strings){items.items, n, n}, items.items[n]))
            fail(context, EXIT_BAD_INPUT, "%s names '%s' twice", OPTIONS[option].name, items.items[n]);
    return items;
}
