#include "driver/figure/columns.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *folder_of_run(Context *context, const char *run) {
    return is_folder(run) ? run : folder_name(context, run);
}

static void read_row(Columns *columns, int row, const char *line) {
    for (int64_t column = 0; column < columns->names.count; column++) {
        char *end = NULL;
        double value = line ? strtod(line, &end) : 0;
        columns->values[column * columns->rows + row] = end == line ? (double)NAN : value;
        const char *comma = line ? strchr(line, ',') : NULL;
        line = comma ? comma + 1 : NULL;
    }
}

Columns read_columns(Context *context, const char *run, const char *file) {
    Columns columns = {.path = FORMAT(context, "%s/%s", folder_of_run(context, run), file)};
    Text text = {.arena = context->arena};
    const char *cause = file_read(columns.path, &text) ? "it is empty" : strerror(errno);
    Strings lines = text_split(context->arena, text_string(&text), "\r\n");
    if (!lines.count) fail(context, EXIT_BAD_INPUT, "cannot read %s: %s", columns.path, cause);
    columns.names = text_split(context->arena, lines.items[0], ",");
    columns.rows = lines.count - 1;
    columns.values = NEW(context->arena, double, (int64_t)columns.rows *columns.names.count);
    for (int row = 0; row < columns.rows; row++) read_row(&columns, row, lines.items[row + 1]);
    return columns;
}

double *column_named(Context *context, const Columns *columns, const char *name) {
    for (int64_t n = 0; n < columns->names.count; n++)
        if (!strcmp(columns->names.items[n], name)) return columns->values + n * columns->rows;
    fail(context, EXIT_BAD_INPUT, "%s:1: there is no column '%s'%s (it has %s)", columns->path, name,
         text_suggestion(context->arena, name, columns->names),
         text_join(context->arena, columns->names, ","));
}
