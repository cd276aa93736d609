#include "support/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_BYTES = 1 << 14, CHUNK_BYTES = 1 << 18 };

struct ArenaChunk {
    ArenaChunk *next;
    size_t used, size;
    alignas(max_align_t) char data[];
};

void *arena_alloc(Arena *arena, size_t bytes) {
    bytes += -bytes % alignof(max_align_t);
    ArenaChunk *chunk = arena->chunks;
    if (!chunk || chunk->size - chunk->used < bytes) {
        bool is_large = bytes > CHUNK_BYTES / 4;
        /* Many arenas are small and short-lived, so chunks start small. */
        size_t usual = !chunk ? FIRST_BYTES : CHUNK_BYTES;
        size_t size = is_large || bytes > usual ? bytes : usual;
        chunk = calloc(1, sizeof *chunk + size);
        if (!chunk) {
            fputs("fluxsmith: out of memory\n", stderr);
            exit(1);
        }
        /* A large block has a chunk to itself, and the current one stays in use. */
        ArenaChunk **place = is_large && arena->chunks ? &arena->chunks->next : &arena->chunks;
        chunk->next = *place;
        chunk->size = size;
        *place = chunk;
    }
    chunk->used += bytes;
    return chunk->data + chunk->used - bytes;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *result = arena_alloc(arena, size);
    va_start(arguments, format);
    vsnprintf(result, size, format, arguments);
    va_end(arguments);
    return result;
}

void arena_free(Arena *arena) {
    while (arena->chunks) {
        ArenaChunk *next = arena->chunks->next;
        free(arena->chunks);
        arena->chunks = next;
    }
}

void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t item_bytes) {
    if (count < *capacity) return items;
    *capacity = count ? 2 * count : 4;
    void *larger = arena_alloc(arena, (size_t)*capacity * item_bytes);
    return count ? memcpy(larger, items, (size_t)count * item_bytes) : larger;
}
