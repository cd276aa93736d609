/* Numbers and settings as people type them. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

/* "0.1", " 1e-3 " or "5/3"; NaN for anything else. */
double typed_number(const char *text);

/* That, or Slurm's "1:30:00" or "2-12:00:00". "1:30" could mean two things, and gives NaN. */
double typed_seconds(const char *text);

/* A part of a longer text. */
typedef struct {
    const char *start;
    int length;
} Span;

Span typed_trim(const char *start, size_t length);

/* Splits "KEY = VALUE"; false if either is missing. */
bool typed_setting(const char *text, Span *key, Span *value);
