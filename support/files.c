#include "support/files.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool file_read(const char *path, Text *contents) {
    FILE *file = fopen(path, "rb");
    if (!file) return false;
    char block[1 << 14];
    for (size_t length; (length = fread(block, 1, sizeof block, file));) text_append(contents, block, length);
    bool whole = !ferror(file);
    fclose(file);
    return whole;
}

bool file_write(const char *path, const char *bytes, size_t length) {
    FILE *file = fopen(path, "wb");
    if (!file) return false;
    bool whole = fwrite(bytes, 1, length, file) == length;
    return !fclose(file) && whole;
}

bool file_copy(const char *from, const char *to) {
    Arena arena = {0};
    Text contents = {.arena = &arena};
    bool copied = file_read(from, &contents) && file_write(to, text_string(&contents), contents.length);
    arena_free(&arena);
    return copied;
}

static int by_name(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

Strings folder_list(Arena *arena, const char *path) {
    Strings names = {0};
    DIR *folder = opendir(path);
    if (!folder) return names;
    for (struct dirent *entry; (entry = readdir(folder));)
        if (entry->d_name[0] != '.') *PUSH(arena, names) = arena_format(arena, "%s", entry->d_name);
    closedir(folder);
    if (names.count) qsort(names.items, (size_t)names.count, sizeof *names.items, by_name);
    return names;
}
