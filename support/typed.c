#include "support/typed.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *past_spaces(const char *text) {
    while (isspace((unsigned char)*text)) text++;
    return text;
}

/* Moves `text` past the number and the spaces around it. */
static double take_number(const char **text) {
    char *end = NULL;
    double value = strtod(*text, &end);
    if (end == *text) return NAN;
    *text = past_spaces(end);
    return value;
}

double typed_number(const char *text) {
    double value = take_number(&text);
    if (*text == '/') {
        text++;
        value /= take_number(&text);
    }
    return !*text && isfinite(value) ? value : (double)NAN;
}

double typed_seconds(const char *text) {
    if (!strchr(text, ':')) return typed_number(text);
    const char *marks = strchr(text, '-') ? "-::" : "::";
    double total = 0;
    for (size_t n = 0; n <= strlen(marks); n++) {
        double unit = n && marks[n - 1] == '-' ? 24 : 60;
        double value = isdigit((unsigned char)*past_spaces(text)) ? take_number(&text) : (double)NAN;
        if (*text != marks[n] || (n && value >= unit)) return NAN;
        total = total * unit + value;
        text += *text != 0;
    }
    return total;
}

Span typed_trim(const char *start, size_t length) {
    const char *end = start + length;
    while (start < end && isspace((unsigned char)*start)) start++;
    while (start < end && isspace((unsigned char)end[-1])) end--;
    return (Span){start, (int)(end - start)};
}

bool typed_setting(const char *text, Span *key, Span *value) {
    const char *equals = strchr(text, '=');
    if (!equals) return false;
    *key = typed_trim(text, (size_t)(equals - text));
    *value = typed_trim(equals + 1, strlen(equals + 1));
    return key->length && value->length;
}
