#include "driver/documents.h"

#include "driver/solver/conventions.h"
#include "driver/syntax.h"
#include "support/template.h"

#include <stdio.h>
#include <string.h>

static void add_entry(Context *context, Text *out, const char *name, const char *operand, const char *help) {
    const char *term = operand && *operand ? FORMAT(context, "%s %s", name, operand) : name;
    text_print(out, ".TP\n.B %s\n%s\n", text_replace(context->arena, term, "-", "\\-"),
               filled_in(context, help));
}

static void write_man_page(Context *context, Text *out) {
    Text commands = {.arena = context->arena};
    Text options = commands;
    for (int n = 0; n < COMMAND_COUNT; n++)
        add_entry(context, &commands, COMMANDS[n].name, COMMANDS[n].operands, COMMANDS[n].help);
    for (int n = 0; n < OPT_COUNT; n++)
        add_entry(context, &options, OPTIONS[n].name, OPTIONS[n].value, OPTIONS[n].help);
    FILL(out, context->root, "share/man.in", {"commands", commands.data}, {"options", options.data});
}

static void write_completion(Context *context, Text *out) {
    Text choices = {.arena = context->arena};
    Text operands = choices;
    for (int n = 0; n < OPT_COUNT; n++) {
        const char *listed =
            n == OPT_REGIME ? convention_text(context, "converge", "regimes") : OPTIONS[n].choices;
        if (!listed) continue;
        text_print(&choices, "    *:%s:*) choices=\"%s\" ;;\n", OPTIONS[n].name,
                   text_replace(context->arena, listed, ",", ""));
    }
    for (int n = 0; n < COMMAND_COUNT; n++) {
        const char *group = !strncmp(COMMANDS[n].operands, "CASE", 4)     ? "cases"
                            : !strncmp(COMMANDS[n].operands, "SCHEME", 6) ? "schemes"
                                                                          : NULL;
        if (!group) continue;
        text_print(&operands, "    2:%s:*) choices=$(_fluxsmith_shipped \"$1\" %s) ;;\n", COMMANDS[n].name,
                   group);
    }
    FILL(out, context->root, "share/completion.in", {"choices", choices.data}, {"operands", operands.data});
}

static void write_definitions(Context *context, Text *out) {
    const Json *classes = ask_front_end(context, "definitions");
    FILL(out, context->root, "share/definitions.in", {"forms", json_text(classes, "forms")},
         {"parts", json_text(classes, "parts")});
}

void print_document(Context *context, const char *name) {
    static void (*const writers[])(Context *, Text *) = {write_man_page, write_completion, write_definitions};
    Text out = {.arena = context->arena};
    int index = 0;
    const char *complaint =
        options_choice(context->arena, "--document", name, "man, completion, definitions", &index);
    if (complaint) fail(context, EXIT_BAD_INPUT, "%s", complaint);
    writers[index](context, &out);
    fputs(out.data, stdout);
}
