/* Strings built piece by piece in an arena. */
#pragma once
#include "support/arena.h"

#include <stdbool.h>

typedef LIST(const char *) Strings;

typedef struct {
    Arena *arena;
    char *data;
    size_t length, capacity;
} Text;

void text_append(Text *text, const char *bytes, size_t length);
void text_print(Text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *text_string(const Text *text);

Strings text_split(Arena *arena, const char *string, const char *separators);
const char *text_join(Arena *arena, Strings parts, const char *separator);
const char *text_replace(Arena *arena, const char *string, const char *from, const char *to);
bool strings_contain(Strings strings, const char *string);

/* The shortest decimal form that reads back as exactly `value`. */
const char *text_number(Arena *arena, double value);

/* "; did you mean 'x'?" when a candidate is a likely misspelling of `word`, else "". */
const char *text_suggestion(Arena *arena, const char *word, Strings candidates);
