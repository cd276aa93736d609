#include "generator/emit/unit.h"

#include "generator/emit/value.h"

#include <string.h>

/* In order of first use, which does not depend on the other kernels. */
static const char *declare_scalars(const Emitter *e, const char *header, const char *code) {
    static const char use[] = "s[SCALAR_";
    const char *linkage = strstr(header, ".cuh") ? "\"C\" " : "";
    Strings names = {0};
    Text out = {.arena = e->arena};
    for (const char *at = strstr(code, use); at; at = strstr(at, use)) {
        at += strlen(use);
        const char *name = arena_format(e->arena, "%.*s", (int)strcspn(at, "]"), at);
        if (strings_contain(names, name)) continue;
        *PUSH(e->arena, names) = name;
        text_print(&out, "extern %sconst int place_of_%s;\n", linkage, name);
        text_print(&out, "#define SCALAR_%s place_of_%s\n", name, name);
    }
    return text_string(&out);
}

const char *print_unit(const Emitter *e, const char *header, const char *code) {
    Text out = {.arena = e->arena};
    const char *data = strstr(code, "lookup") ? "#include \"runtime/kernel/data.h\"\n" : "";
    FILL(&out, e->root, "solver/unit.in", {"bits", print_precision(e)}, {"header", header}, {"data", data},
         {"scalars", declare_scalars(e, header, code)}, {"kernels", code});
    return out.data;
}
