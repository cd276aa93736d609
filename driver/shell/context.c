/* Messages, errors and documents of the running command. */
#include "driver/shell/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void print_line(const char *format, va_list arguments) {
    fflush(stdout);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void fail(Context *context, int status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(FORMAT(context, "fluxsmith: %s", format), arguments);
    va_end(arguments);
    context->status = status;
    longjmp(context->exit, 1);
}

void say(const Context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!context->option[OPT_QUIET]) print_line(format, arguments);
    va_end(arguments);
}

void with_scratch(Context *context, void (*action)(Context *, void *), void *data) {
    Arena *outer = context->arena;
    Toolchain *toolchain = context->toolchain;
    /* Not on the stack, which `fail` leaves. */
    context->arena = NEW(outer, Arena, 1);
    action(context, data);
    arena_free(context->arena);
    context->arena = outer;
    context->toolchain = toolchain;
}

Json *keep(Context *context, Json *document) {
    return *PUSH(context->lasting, context->documents) = document;
}

const char *printed_json(Context *context, const Json *json) {
    char *text = json_print(json);
    const char *copy = FORMAT(context, "%s\n", text);
    free(text);
    return copy;
}
