#include "runtime/run/messages.h"

#include "runtime/grid/names.h"

#include <stdio.h>
#include <string.h>

cJSON *fs_raised_messages(const fs_grid *grid, const cJSON *messages) {
    cJSON *raised = cJSON_CreateObject();
    const cJSON *message;
    cJSON_ArrayForEach (message, messages) {
        double value = *fs_scalar(grid, message->string);
        if (!(value > 0)) continue;
        const char *text = message->valuestring;
        const char *hole = strstr(text, "{}");
        fs_text filled =
            hole ? fs_format("%.*s%.3g%s", (int)(hole - text), text, value, hole + 2) : fs_format("%s", text);
        cJSON_AddStringToObject(raised, message->string, filled.text);
    }
    return raised;
}

fs_text fs_first_message(const fs_grid *grid, const cJSON *messages) {
    cJSON *raised = fs_raised_messages(grid, messages);
    fs_text first = fs_format("%s", raised->child ? raised->child->valuestring : "");
    cJSON_Delete(raised);
    return first;
}

void fs_show_messages(const fs_grid *grid, const cJSON *messages, const char *label, cJSON *shown) {
    cJSON *raised = fs_raised_messages(grid, messages);
    const cJSON *message;
    cJSON_ArrayForEach (message, raised) {
        if (fs_rank() || json_get(shown, message->string)) continue;
        fprintf(stderr, "fluxsmith: %s: %s\n", label, message->valuestring);
        cJSON_AddTrueToObject(shown, message->string);
    }
    cJSON_Delete(raised);
}
