#include "support/template.h"

#include "support/files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Noreturn void broken(const char *path, const char *cause) {
    fprintf(stderr, "fluxsmith: the template %s %s\n", path, cause);
    exit(1);
}

static const Hole *find_hole(const Hole *holes, const char *name, size_t length) {
    for (; holes->name; holes++)
        if (strlen(holes->name) == length && !strncmp(holes->name, name, length)) return holes;
    return NULL;
}

void template_fill(Text *out, const char *root, const char *name, const Hole *holes) {
    const char *path = arena_format(out->arena, "%s/templates/%s", root, name);
    Text contents = {.arena = out->arena};
    if (!file_read(path, &contents)) broken(path, "cannot be read");
    const char *rest = text_string(&contents);
    for (const char *open; (open = strstr(rest, "{{"));) {
        while (open[2] == '{') open++;
        const char *close = strstr(open, "}}");
        const Hole *hole = close ? find_hole(holes, open + 2, (size_t)(close - open - 2)) : NULL;
        if (!hole) broken(path, "has a hole that nothing fills");
        text_append(out, rest, (size_t)(open - rest));
        text_append(out, hole->value, strlen(hole->value));
        /* Whole lines bring their own line ends. */
        bool alone = (open == contents.data || open[-1] == '\n') && close[2] == '\n';
        rest = close + 2 + alone;
    }
    text_print(out, "%s", rest);
}
