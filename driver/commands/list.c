/* The `list` command. */
#include "driver/commands/commands.h"
#include "driver/solver/conventions.h"

#include <stdio.h>

int command_list(Context *context) {
    const Json *groups = ask_front_end(context, "list");
    EACH_JSON (group, groups) {
        printf("%s%s\n", group.index ? "\n" : "", json_text(group.value, "title"));
        EACH_JSON (item, json_get(group.value, "items"))
            printf("  %-22s%s\n", json_text(item.value, "name"), json_text(item.value, "about"));
    }
    return 0;
}
