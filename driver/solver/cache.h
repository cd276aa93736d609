/* The per-user cache. An entry is a folder named by the hash of all that went into it. It is made under
 * another name and published by a rename, and its product is checked against a checksum at each use. */
#pragma once
#include "driver/shell/system.h"

const char *cache_folder(Context *context);
const char *hash_of(Context *context, const char *bytes, size_t length);

/* Makes `product` in `folder`. */
typedef void Maker(Context *context, const char *folder, const void *data);

/* The path of the product, which is made if it is missing or damaged. */
const char *cache_fetch(Context *context, const char *kind, const Text *key, const char *product, Maker *make,
                        const void *data);

/* The same, but NULL if it has not been made. */
const char *cache_find(Context *context, const char *kind, const Text *key, const char *product);

/* The same, whether it has been made or not. */
const char *cache_path(Context *context, const char *kind, const Text *key, const char *product);
