#include "support/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *reserve(Text *text, size_t extra) {
    if (!text->data || text->length + extra >= text->capacity) {
        text->capacity = 2 * (text->length + extra) + 32;
        char *larger = arena_alloc(text->arena, text->capacity);
        text->data = text->data ? memcpy(larger, text->data, text->length) : larger;
    }
    text->length += extra;
    return text->data + text->length - extra;
}

void text_append(Text *text, const char *bytes, size_t length) {
    memcpy(reserve(text, length), bytes, length);
    text->data[text->length] = 0;
}

void text_print(Text *text, const char *format, ...) {
    for (size_t room = 0;;) {
        reserve(text, room);
        text->length -= room;
        va_list arguments;
        va_start(arguments, format);
        size_t spare = text->capacity - text->length;
        room = (size_t)vsnprintf(text->data + text->length, spare, format, arguments);
        va_end(arguments);
        if (room >= spare) continue;
        text->length += room;
        return;
    }
}

const char *text_string(const Text *text) { return text->data ? text->data : ""; }

Strings text_split(Arena *arena, const char *string, const char *separators) {
    Strings parts = {0};
    while (*(string += strspn(string, separators))) {
        size_t length = strcspn(string, separators);
        *PUSH(arena, parts) = arena_format(arena, "%.*s", (int)length, string);
        string += length;
    }
    return parts;
}

const char *text_join(Arena *arena, Strings parts, const char *separator) {
    Text text = {.arena = arena};
    EACH (part, parts) text_print(&text, "%s%s", part == parts.items ? "" : separator, *part);
    return text_string(&text);
}

const char *text_replace(Arena *arena, const char *string, const char *from, const char *to) {
    Text text = {.arena = arena};
    for (const char *found; (found = strstr(string, from)); string = found + strlen(from))
        text_print(&text, "%.*s%s", (int)(found - string), string, to);
    text_append(&text, string, strlen(string));
    return text.data;
}

bool strings_contain(Strings strings, const char *string) {
    EACH (candidate, strings)
        if (!strcmp(*candidate, string)) return true;
    return false;
}

const char *text_number(Arena *arena, double value) {
    char digits[32];
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtod(digits, NULL) == value) break;
    }
    return arena_format(arena, "%s", digits);
}

static bool same_letter(char a, char b) { return tolower((unsigned char)a) == tolower((unsigned char)b); }

/* Insertions, deletions, replacements and swaps of neighbours, ignoring case. */
static int edit_distance(const char *a, const char *b) {
    enum { LONGEST = 48 };
    int rows = (int)strnlen(a, LONGEST);
    int columns = (int)strnlen(b, LONGEST);
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            int best = i + j;
            if (i && j)
                best = min_int(min_int(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = min_int(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[rows][columns];
}

const char *text_suggestion(Arena *arena, const char *word, Strings candidates) {
    const char *nearest = NULL;
    const char *longer = NULL;
    int best = 2 + (int)strlen(word) / 4;
    EACH (candidate, candidates) {
        if (!longer && strlen(word) > 2 && !strncmp(word, *candidate, strlen(word))) longer = *candidate;
        int distance = edit_distance(word, *candidate);
        if (distance < best) {
            best = distance;
            nearest = *candidate;
        }
    }
    if (!nearest) nearest = longer;
    return nearest ? arena_format(arena, "; did you mean '%s'?", nearest) : "";
}
