#include "runtime/run/messages.h"

#include "runtime/grid/names.h"

#include <stdio.h>
#include <string.h>

/* {} stands for the message's own scalar, and {NAME} for another. */
static fs_text filled_in(const fs_grid *grid, const cJSON *message) {
    fs_text text = fs_format("%s", message->valuestring);
    for (int n = -1; n < grid->solver->scalar_count; n++) {
        fs_text name = fs_format("{%s}", n < 0 ? "" : grid->solver->scalars[n]);
        const char *hole = strstr(text.text, name.text);
        if (hole)
            text = fs_format("%.*s%.3g%s", (int)(hole - text.text), text.text,
                             n < 0 ? *fs_scalar(grid, message->string) : grid->scalars[n],
                             hole + strlen(name.text));
    }
    return text;
}

cJSON *fs_raised_messages(const fs_grid *grid, const cJSON *messages) {
    cJSON *raised = cJSON_CreateObject();
    const cJSON *message;
    cJSON_ArrayForEach (message, messages)
        if (*fs_scalar(grid, message->string) > 0)
            cJSON_AddStringToObject(raised, message->string, filled_in(grid, message).text);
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
