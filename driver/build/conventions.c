#include "driver/build/conventions.h"

#include "generator/trace/trace.h"

const cJSON *ask_front_end(Context *context, const char *flag) {
    cJSON *request = keep(context, cJSON_CreateObject());
    cJSON_AddTrueToObject(request, flag);
    cJSON *answer = NULL;
    Program unused = {.graph.arena = context->arena};
    const char *error = trace(&unused, context->root, request, &answer);
    if (error) fail(context, EXIT_FAILED, "%s", error);
    return keep(context, answer);
}

const cJSON *convention(Context *context, const char *key) {
    if (!context->conventions) context->conventions = ask_front_end(context, "conventions");
    return json_get(context->conventions, key);
}

const char *convention_text(Context *context, const char *key, const char *member) {
    return json_string(convention(context, key), member);
}
