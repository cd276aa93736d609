#include "generator/emit/data.h"

#include "generator/emit/value.h"

enum { BYTES_A_LINE = 32 };

/* A compiler reads a string many times faster than a list of numbers. */
static const char *print_bytes(const Emitter *e) {
    const unsigned char *bytes = (const unsigned char *)e->program->data.items;
    Text out = {.arena = e->arena};
    text_print(&out, "#define DATA_BYTES \\\n    \"");
    for (size_t n = 0; n < sizeof(double) * (size_t)e->program->data.count; n++) {
        const char escape[] = {'\\', (char)('0' + (bytes[n] >> 6)), (char)('0' + (bytes[n] >> 3 & 7)),
                               (char)('0' + (bytes[n] & 7))};
        if (n && n % BYTES_A_LINE == 0) text_print(&out, "\" \\\n    \"");
        text_append(&out, escape, sizeof escape);
    }
    text_print(&out, "\"\n");
    return out.data;
}

const char *print_data(const Emitter *e, bool defines) {
    Text out = {.arena = e->arena};
    if (!e->program->data.count) return "";
    FILL(&out, e->root, "solver/data.in", {"bytes", defines ? print_bytes(e) : ""},
         {"count", print_int(e, e->program->data.count)});
    return out.data;
}
