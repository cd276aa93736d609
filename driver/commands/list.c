/* The `list` command. */
#include "driver/build/model.h"

#include <stdio.h>

int command_list(Context *context) {
    cJSON *request = keep(context, cJSON_CreateObject()), *groups = NULL, *group, *item;
    cJSON_AddTrueToObject(request, "list");
    Program unused = {.graph.arena = context->arena};
    const char *error = trace(&unused, context->root, request, &groups);
    if (error) fail(context, EXIT_FAILED, "%s", error);
    keep(context, groups);
    cJSON_ArrayForEach (group, groups) {
        printf("%s%s\n", group == groups->child ? "" : "\n", json_string(group, "title"));
        cJSON_ArrayForEach (item, json_get(group, "items"))
            printf("  %-22s%s\n", json_string(item, "name"), json_string(item, "about"));
    }
    return 0;
}
