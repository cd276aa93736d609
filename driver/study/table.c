#include "driver/study/table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *csv_cell(Context *context, const char *text) {
    char *end = NULL;
    bool is_number = isfinite(strtod(text, &end)) && !*end && !strpbrk(text, "xX");
    /* A spreadsheet would take it for a formula. */
    if (*text && strchr("=+-@\t\r", *text) && !is_number) text = FORMAT(context, "'%s", text);
    return strpbrk(text, ",\"\r\n")
               ? FORMAT(context, "\"%s\"", text_replace(context->arena, text, "\"", "\"\""))
               : text;
}

static bool has_number(const Json *cell) {
    return json_kind(cell) == JSON_NUMBER && isfinite(json_as_number(cell));
}

const char *table_csv(Context *context, const Json *rows) {
    Strings keys = {0};
    EACH_JSON (row, rows)
        EACH_JSON (cell, row.value)
            if (!strings_contain(keys, cell.key)) *PUSH(context->arena, keys) = cell.key;
    Text csv = {.arena = context->arena};
    EACH (key, keys)
        text_print(&csv, "%s%c", csv_cell(context, *key), key + 1 < keys.items + keys.count ? ',' : '\n');
    EACH_JSON (row, rows)
        EACH (key, keys) {
            const Json *cell = json_get(row.value, *key);
            text_print(&csv, "%s%c",
                       has_number(cell) ? text_number(context->arena, json_as_number(cell))
                                        : csv_cell(context, json_text(row.value, *key)),
                       key + 1 < keys.items + keys.count ? ',' : '\n');
        }
    return csv.data;
}

static const char *cell_text(Context *context, const Json *row, const Column *column) {
    if (!row) return column->heading;
    const Json *cell = json_get(row, column->key);
    return has_number(cell)               ? FORMAT(context, column->format, json_as_number(cell))
           : json_kind(cell) == JSON_TEXT ? json_as_text(cell)
                                          : "-";
}

static void print_row(Context *context, const Json *row, const Column *columns, const int *widths,
                      int count) {
    for (int n = 0; n < count; n++)
        if (widths[n])
            printf("%s%*s", n ? "  " : "", columns[n].format ? widths[n] : -widths[n],
                   cell_text(context, row, &columns[n]));
    putchar('\n');
}

void print_table(Context *context, const Json *rows, const Column *columns, int count) {
    int *widths = NEW(context->arena, int, count);
    for (int n = 0; n < count; n++)
        EACH_JSON (row, rows) {
            const char *text = cell_text(context, row.value, &columns[n]);
            if (strcmp(text, "-") != 0)
                widths[n] = max_int(widths[n], max_int((int)strlen(text), (int)strlen(columns[n].heading)));
        }
    print_row(context, NULL, columns, widths, count);
    EACH_JSON (row, rows) print_row(context, row.value, columns, widths, count);
}
