#include "support/options.h"

#include "support/typed.h"

#include <getopt.h>
#include <math.h>
#include <string.h>

/* What getopt_long returns. */
enum { OPERAND = 1, FIRST_OPTION = 256 };

static bool is_allowed(const Syntax *syntax, int option) { return syntax->allowed >> option & 1; }

static struct option *getopt_table(Arena *arena, const Syntax *syntax) {
    struct option *table = NEW(arena, struct option, syntax->count + 2);
    int count = 0;
    for (int n = 0; n < syntax->count; n++)
        if (is_allowed(syntax, n))
            table[count++] =
                (struct option){.name = syntax->specs[n].name + 2,
                                .has_arg = syntax->specs[n].value ? required_argument : no_argument,
                                .val = FIRST_OPTION + n};
    table[count] = (struct option){.name = "help", .val = 'h'};
    return table;
}

static const char *refuse_name(Arena *arena, const Syntax *syntax, const char *name) {
    Strings names = {0};
    bool exists = false;
    for (int n = 0; n < syntax->count; n++) {
        bool matches = !strcmp(syntax->specs[n].name, name);
        if (matches && is_allowed(syntax, n)) return arena_format(arena, "%s takes no value", name);
        exists |= matches;
        if (is_allowed(syntax, n)) *PUSH(arena, names) = syntax->specs[n].name;
    }
    return arena_format(arena, exists ? "'%s' has no use for %s%s" : "'%s' has no option %s%s",
                        syntax->command, name, text_suggestion(arena, name, names));
}

static const char *take_option(Arena *arena, const Syntax *syntax, const char *word, int code,
                               CommandLine *line) {
    const char *name = arena_format(arena, "%.*s", (int)strcspn(word, "="), word);
    int option = (code == ':' ? optopt : code) - FIRST_OPTION;
    if (option < 0 || (!syntax->abbreviates && strcmp(name, syntax->specs[option].name) != 0))
        return refuse_name(arena, syntax, name);
    const OptionSpec *spec = &syntax->specs[option];
    if (spec->value && (code == ':' || !*optarg || !strncmp(optarg, "--", 2)))
        return arena_format(arena, "%s needs a value: %s", spec->name, spec->help ? spec->help : spec->value);
    *PUSH(arena, line->options) = (GivenOption){option, spec->value ? optarg : ""};
    return NULL;
}

const char *options_parse(Arena *arena, const Syntax *syntax, int argc, char **argv, CommandLine *line) {
    const struct option *table = getopt_table(arena, syntax);
    optind = 0;
    for (int word = 1, code; (code = getopt_long(argc, argv, "-:h", table, NULL)) != -1; word = optind) {
        line->asks_for_help = code == 'h';
        if (line->asks_for_help) return NULL;
        if (code == OPERAND) *PUSH(arena, line->operands) = optarg;
        const char *complaint = code == OPERAND ? NULL : take_option(arena, syntax, argv[word], code, line);
        if (complaint) return complaint;
    }
    for (int word = optind; word < argc; word++) *PUSH(arena, line->operands) = argv[word];
    return NULL;
}

const char *options_help(Arena *arena, const Syntax *syntax) {
    Text help = {.arena = arena};
    for (int n = 0; n < syntax->count; n++) {
        const OptionSpec *spec = &syntax->specs[n];
        if (is_allowed(syntax, n) && spec->help)
            text_print(&help, "  %-22s%s\n",
                       arena_format(arena, "%s %s", spec->name, spec->value ? spec->value : ""), spec->help);
    }
    return text_string(&help);
}

const char *options_whole(Arena *arena, const char *name, const char *text, int most, int *value) {
    double number = typed_number(text);
    if (!(number >= 1 && number <= most) || number != floor(number))
        return arena_format(arena, "%s %s: must be a whole number from 1 to %d", name, text, most);
    *value = (int)number;
    return NULL;
}

const char *options_choice(Arena *arena, const char *name, const char *text, const char *choices,
                           int *index) {
    Strings names = text_split(arena, choices, ", ");
    for (*index = 0; *index < names.count; ++*index)
        if (!strcmp(names.items[*index], text)) return NULL;
    return arena_format(arena, "%s %s: must be one of %s%s", name, text, choices,
                        text_suggestion(arena, text, names));
}
