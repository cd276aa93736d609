/* Whole files and folder listings. Results live in the caller's arena; failures leave errno set. */
#pragma once
#include "support/text.h"

bool file_read(const char *path, Text *contents);
bool file_write(const char *path, const char *bytes, size_t length);
bool file_copy(const char *from, const char *to);

/* Sorted names, without hidden ones; none if the folder cannot be read. */
Strings folder_list(Arena *arena, const char *path);
