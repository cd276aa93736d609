#include "generator/trace/source.h"

#include "support/files.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>

enum { LARGEST_SOURCE = 16 << 20 };

static const char *to_utf8(const Text *raw, const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) return NULL;
    size_t left = raw->length;
    size_t room = 3 * left;
    char *result = arena_alloc(raw->arena, room + 1);
    char *in = raw->data;
    char *out = result;
    bool converted = iconv(converter, &in, &left, &out, &room) != (size_t)-1;
    iconv_close(converter);
    return converted && !memchr(result, 0, (size_t)(out - result)) ? result : NULL;
}

static bool is_ascii(const Text *raw) {
    for (size_t n = 0; n < raw->length; n++)
        if (!raw->data[n] || raw->data[n] & 0x80) return false;
    return true;
}

/* Source starts with a byte-order mark or an ASCII character, so its first bytes tell wide encodings apart.
 */
static const char *decode(const Text *raw) {
    const unsigned char *head = (const unsigned char *)raw->data;
    if (raw->length >= 4 && !head[2] && !head[3]) return to_utf8(raw, "UTF-32LE");
    if (raw->length >= 4 && !head[0] && !head[1]) return to_utf8(raw, "UTF-32BE");
    if (raw->length >= 2 && (!head[1] || (head[0] == 0xff && head[1] == 0xfe)))
        return to_utf8(raw, "UTF-16LE");
    if (raw->length >= 2 && (!head[0] || (head[0] == 0xfe && head[1] == 0xff)))
        return to_utf8(raw, "UTF-16BE");
    const char *text = to_utf8(raw, "UTF-8");
    return text ? text : to_utf8(raw, "ISO-8859-1");
}

const char *source_read(Arena *arena, const char *path, const char **cause) {
    struct stat status;
    Text raw = {.arena = arena};
    if (!stat(path, &status) && (!S_ISREG(status.st_mode) || status.st_size > LARGEST_SOURCE)) {
        *cause = "it is not a plain file of at most 16 MB";
        return NULL;
    }
    if (!file_read(path, &raw)) {
        *cause = strerror(errno);
        return NULL;
    }
    const char *text = is_ascii(&raw) ? text_string(&raw) : decode(&raw);
    if (!text) {
        *cause = "it is not text in UTF-8, UTF-16 or Latin-1";
        return NULL;
    }
    while (!strncmp(text, "\xef\xbb\xbf", 3)) text += 3;
    if (!strchr(text, '\r')) return text;
    return text_replace(arena, text_replace(arena, text, "\r\n", "\n"), "\r", "\n");
}
