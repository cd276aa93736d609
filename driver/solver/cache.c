#include "driver/solver/cache.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>
#include <xxhash.h>

const char *cache_folder(Context *context) {
    const char *own = getenv("FLUXSMITH_CACHE");
    const char *xdg = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    const char *folder = own && *own     ? own
                         : xdg && *xdg   ? FORMAT(context, "%s/fluxsmith", xdg)
                         : home && *home ? FORMAT(context, "%s/.cache/fluxsmith", home)
                                         : NULL;
    if (!folder) fail(context, EXIT_FAILED, "there is no home folder for the cache; set FLUXSMITH_CACHE");
    make_folders(context, folder);
    char *absolute = realpath(folder, NULL);
    if (absolute) folder = FORMAT(context, "%s", absolute);
    free(absolute);
    return folder;
}

const char *hash_of(Context *context, const char *bytes, size_t length) {
    XXH128_hash_t hash = XXH3_128bits(bytes, length);
    return FORMAT(context, "%016llx%016llx", (unsigned long long)hash.high64, (unsigned long long)hash.low64);
}

static const char *checksum_of(Context *context, const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) return "";
    XXH3_state_t *state = XXH3_createState();
    XXH3_64bits_reset(state);
    char block[1 << 16];
    for (size_t length; (length = fread(block, 1, sizeof block, file));)
        XXH3_64bits_update(state, block, length);
    const char *checksum =
        FORMAT(context, "%016llx %d\n", (unsigned long long)XXH3_64bits_digest(state), !access(path, X_OK));
    XXH3_freeState(state);
    fclose(file);
    return checksum;
}

static bool is_sound(Context *context, const char *entry, const char *product) {
    Text recorded = {.arena = context->arena};
    return file_read(FORMAT(context, "%s/checksum", entry), &recorded) && recorded.length &&
           !strcmp(recorded.data, checksum_of(context, FORMAT(context, "%s/%s", entry, product)));
}

static const char *entry_of(Context *context, const char *kind, const Text *key) {
    return FORMAT(context, "%s/%s-%s", cache_folder(context), kind, hash_of(context, key->data, key->length));
}

const char *cache_path(Context *context, const char *kind, const Text *key, const char *product) {
    return FORMAT(context, "%s/%s", entry_of(context, kind, key), product);
}

const char *cache_find(Context *context, const char *kind, const Text *key, const char *product) {
    const char *entry = entry_of(context, kind, key);
    return is_sound(context, entry, product) ? FORMAT(context, "%s/%s", entry, product) : NULL;
}

const char *cache_fetch(Context *context, const char *kind, const Text *key, const char *product, Maker *make,
                        const void *data) {
    const char *entry = entry_of(context, kind, key);
    const char *path = FORMAT(context, "%s/%s", entry, product);
    const char *lock_path = FORMAT(context, "%s.lock", entry);
    if (is_sound(context, entry, product)) return path;
    /* The lock only saves work; where a file system has none, the rename still decides. */
    int lock = open(lock_path, O_CREAT | O_RDWR | O_CLOEXEC, 0666);
    if (lock >= 0) flock(lock, LOCK_EX);
    if (!is_sound(context, entry, product)) {
        char *draft = FORMAT(context, "%s.XXXXXX", entry);
        if (!mkdtemp(draft))
            fail(context, EXIT_FAILED, "cannot write in the cache %s: %s; set FLUXSMITH_CACHE",
                 cache_folder(context), strerror(errno));
        make(context, draft, data);
        write_text(context, FORMAT(context, "%s/checksum", draft),
                   checksum_of(context, FORMAT(context, "%s/%s", draft, product)));
        if (rename(draft, entry) && !is_sound(context, entry, product)) {
            remove_tree(entry);
            rename(draft, entry);
        }
        remove_tree(draft);
        if (!is_sound(context, entry, product)) fail(context, EXIT_FAILED, "cannot publish %s", entry);
    }
    unlink(lock_path);
    if (lock >= 0) close(lock);
    return path;
}
