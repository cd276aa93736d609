/* The `list` command. */
#include "driver/build/conventions.h"
#include "driver/commands/commands.h"

#include <stdio.h>

int command_list(Context *context) {
    const cJSON *groups = ask_front_end(context, "list");
    const cJSON *group, *item;
    cJSON_ArrayForEach (group, groups) {
        printf("%s%s\n", group == groups->child ? "" : "\n", json_string(group, "title"));
        cJSON_ArrayForEach (item, json_get(group, "items"))
            printf("  %-22s%s\n", json_string(item, "name"), json_string(item, "about"));
    }
    return 0;
}
