/* What all commands share: the parsed command line, and the one way out after an error. Memory comes from
 * the context's arena, and lasts until the command ends. */
#pragma once
#include "support/files.h"
#include "support/json.h"

#include <setjmp.h>

#define FLUXSMITH_VERSION "1.2.0"

enum { EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_UNPHYSICAL = 3 };

typedef enum {
    OPT_SCHEME,
    OPT_SCHEMES,
    OPT_CELLS,
    OPT_SET,
    OPT_SWEEP,
    OPT_OVER_VALUES,
    OPT_COLD,
    OPT_SAME_DATA,
    OPT_ONLY,
    OPT_REGIME,
    OPT_REFERENCE,
    OPT_BACKEND,
    OPT_ARCH,
    OPT_PRECISION,
    OPT_RANKS,
    OPT_THREADS,
    OPT_HALOS,
    OPT_OVERLAP,
    OPT_RESTART,
    OPT_OF,
    OPT_MINIMIZE,
    OPT_WRT,
    OPT_OVER,
    OPT_MODE,
    OPT_CHECK,
    OPT_MEMORY,
    OPT_BOUNDS,
    OPT_EVALUATIONS,
    OPT_FIELD,
    OPT_HISTORY,
    OPT_SURFACE,
    OPT_LINE,
    OPT_LOG,
    OPT_SLICE,
    OPT_ZOOM,
    OPT_RANGE,
    OPT_MARKERS,
    OPT_CONTOURS,
    OPT_ANIMATE,
    OPT_FROM,
    OPT_WEIGHTED,
    OPT_FORMAT,
    OPT_SHOW,
    OPT_OUT,
    OPT_OVERWRITE,
    OPT_QUIET,
    OPT_COUNT
} Option;

typedef struct Toolchain Toolchain;

typedef struct {
    Arena *arena, *lasting; /* they differ only while `with_scratch` runs */
    const char *root;       /* holds schemes/, cases/, templates/, runtime/ and support/ */
    Strings operands;
    const char *option[OPT_COUNT]; /* NULL if absent, and "" for a flag */
    Strings settings;              /* each --set */
    Strings swept;                 /* each --over of `sweep` */
    Toolchain *toolchain;          /* found on first use */
    const Json *conventions;       /* likewise */
    LIST(Json *) documents;        /* freed at the end */
    jmp_buf exit;
    int status;
} Context;

/* Prints the message, and returns to main with the status. */
_Noreturn void fail(Context *context, int status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Progress, unless --quiet. */
void say(const Context *context, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Calls `action` with an arena that is freed afterwards, so that a long study does not pile up memory. */
void with_scratch(Context *context, void (*action)(Context *, void *), void *data);

/* Hands a document to the context. */
Json *keep(Context *context, Json *document);
const char *printed_json(Context *context, const Json *json);

#define FORMAT(context, ...) arena_format((context)->arena, __VA_ARGS__)
