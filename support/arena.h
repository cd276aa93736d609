/* Region allocation: everything taken from an arena lives until arena_free. Memory comes zeroed. */
#pragma once
#include <stddef.h>

typedef struct ArenaChunk ArenaChunk;
typedef struct {
    ArenaChunk *chunks;
} Arena;

void *arena_alloc(Arena *arena, size_t bytes);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
void arena_free(Arena *arena);

/* Returns storage with room for one item more than `count`. */
void *arena_grow(Arena *arena, void *items, int count, int *capacity, size_t item_bytes);

#define NEW(arena, type, count) ((type *)arena_alloc(arena, sizeof(type) * (size_t)(count)))
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* A growable array. PUSH may move the items, and yields a pointer to the new, last one. */
#define LIST(type)                                                                                           \
    struct {                                                                                                 \
        type *items;                                                                                         \
        int count, capacity;                                                                                 \
    }
#define PUSH(arena, list)                                                                                    \
    ((list).items = arena_grow(arena, (list).items, (list).count, &(list).capacity, sizeof *(list).items),   \
     &(list).items[(list).count++])
// NOLINTBEGIN(bugprone-macro-parentheses): `item` is being declared
#define EACH(item, list)                                                                                     \
    for (__typeof__(*(list).items) *item = (list).items; item && item < (list).items + (list).count; item++)
// NOLINTEND(bugprone-macro-parentheses)

static inline int min_int(int a, int b) { return a < b ? a : b; }
static inline int max_int(int a, int b) { return a > b ? a : b; }
