#include "runtime/run/messages.h"

#include "runtime/grid/names.h"

#include <stdio.h>
#include <string.h>

/* {} stands for the message's own scalar, and {NAME} for another. */
static fs_text filled_in(const fs_grid *grid, JsonItem message) {
    fs_text text = fs_format("%s", message.text);
    for (int n = -1; n < grid->solver->scalar_count; n++) {
        fs_text name = fs_format("{%s}", n < 0 ? "" : grid->solver->scalars[n]);
        const char *hole = strstr(text.text, name.text);
        if (hole)
            text =
                fs_format("%.*s%.3g%s", (int)(hole - text.text), text.text,
                          n < 0 ? *fs_scalar(grid, message.key) : grid->scalars[n], hole + strlen(name.text));
    }
    return text;
}

Json *fs_raised_messages(const fs_grid *grid, const Json *messages) {
    Json *raised = json_new_object();
    EACH_JSON (message, messages)
        if (*fs_scalar(grid, message.key) > 0)
            json_set_text(raised, message.key, filled_in(grid, message).text);
    return raised;
}

fs_text fs_verdict_text(const fs_grid *grid, const Manifest *manifest, const char *name) {
    EACH_JSON (message, manifest->verdicts)
        if (!strcmp(message.key, name)) return filled_in(grid, message);
    return (fs_text){""};
}

fs_text fs_first_message(const fs_grid *grid, const Json *messages) {
    Json *raised = fs_raised_messages(grid, messages);
    fs_text first = fs_format("%s", json_first(raised).text);
    json_free(raised);
    return first;
}

void fs_show_messages(const fs_grid *grid, const Json *messages, const char *label, Json *shown) {
    Json *raised = fs_raised_messages(grid, messages);
    EACH_JSON (message, raised) {
        if (fs_rank() || json_get(shown, message.key)) continue;
        fprintf(stderr, "fluxsmith: %s: %s\n", label, message.text);
        json_set(shown, message.key, json_new_flag(true));
    }
    json_free(raised);
}
