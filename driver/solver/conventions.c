#include "driver/solver/conventions.h"

#include "generator/trace/trace.h"

const Json *ask_front_end(Context *context, const char *flag) {
    Json *request = keep(context, json_new_object());
    json_set(request, flag, json_new_flag(true));
    Json *answer = NULL;
    Program unused = {.graph.arena = context->arena};
    const char *error = trace(&unused, context->root, request, &answer);
    if (error) fail(context, EXIT_FAILED, "%s", error);
    return keep(context, answer);
}

const Json *convention(Context *context, const char *key) {
    if (!context->conventions) context->conventions = ask_front_end(context, "conventions");
    return json_get(context->conventions, key);
}

const char *convention_text(Context *context, const char *key, const char *member) {
    return json_text(convention(context, key), member);
}
