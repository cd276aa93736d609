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

static bool has_number(const cJSON *cell) { return cJSON_IsNumber(cell) && isfinite(cell->valuedouble); }

const char *table_csv(Context *context, const cJSON *rows) {
    Strings keys = {0};
    const cJSON *row, *cell;
    cJSON_ArrayForEach (row, rows)
        cJSON_ArrayForEach (cell, row)
            if (!strings_contain(keys, cell->string)) *PUSH(context->arena, keys) = cell->string;
    Text csv = {.arena = context->arena};
    EACH (key, keys)
        text_print(&csv, "%s%c", csv_cell(context, *key), key + 1 < keys.items + keys.count ? ',' : '\n');
    cJSON_ArrayForEach (row, rows)
        EACH (key, keys) {
            cell = json_get(row, *key);
            text_print(&csv, "%s%c",
                       has_number(cell) ? text_number(context->arena, cell->valuedouble)
                                        : csv_cell(context, json_string(row, *key)),
                       key + 1 < keys.items + keys.count ? ',' : '\n');
        }
    return csv.data;
}

static const char *cell_text(Context *context, const cJSON *row, const Column *column) {
    if (!row) return column->heading;
    const cJSON *cell = json_get(row, column->key);
    return has_number(cell)       ? FORMAT(context, column->format, cell->valuedouble)
           : cJSON_IsString(cell) ? cell->valuestring
                                  : "-";
}

static void print_row(Context *context, const cJSON *row, const Column *columns, const int *widths,
                      int count) {
    for (int n = 0; n < count; n++)
        if (widths[n])
            printf("%s%*s", n ? "  " : "", columns[n].format ? widths[n] : -widths[n],
                   cell_text(context, row, &columns[n]));
    putchar('\n');
}

void print_table(Context *context, const cJSON *rows, const Column *columns, int count) {
    int *widths = NEW(context->arena, int, count);
    const cJSON *row;
    for (int n = 0; n < count; n++)
        cJSON_ArrayForEach (row, rows) {
            const char *text = cell_text(context, row, &columns[n]);
            if (strcmp(text, "-") != 0)
                widths[n] = max_int(widths[n], max_int((int)strlen(text), (int)strlen(columns[n].heading)));
        }
    print_row(context, NULL, columns, widths, count);
    cJSON_ArrayForEach (row, rows) print_row(context, row, columns, widths, count);
}
