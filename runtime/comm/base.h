/* Small services that the whole runtime uses. None is collective. */
#pragma once
#include "runtime/comm/comm.h"

/* A short text by value, so that nobody has to free it. */
typedef struct {
    char text[4608];
} fs_text;

fs_text fs_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
void *fs_alloc(size_t count, size_t size); /* zeroed; ends the run rather than fail */
double fs_seconds(void);

/* Takes so much time off that clock, as if it had stood still. */
void fs_discount_seconds(double seconds);
