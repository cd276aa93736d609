#include "runtime/io/history.h"
#include "runtime/grid/names.h"

#include <stdlib.h>
#include <string.h>

static const char NAME[] = "history.csv";

static char *make_header(const Manifest *manifest) {
    char *header = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&header, &length);
    fputs("step,time,dt", out);
    EACH_JSON (column, manifest->history) fprintf(out, ",%s", column.text);
    EACH_JSON (column, manifest->reports) fprintf(out, ",%s", column.text);
    fputs("\n", out);
    fclose(out);
    return header;
}

/* The value under `column` in a row of another header's; empty if that has no such column. */
static void print_matching(FILE *out, const char *column, const char *header, const char *row) {
    size_t length = strcspn(column, ",\n");
    for (; *header && *row; header += strcspn(header, ",\n") + 1, row += strcspn(row, ",\n") + 1)
        if (strcspn(header, ",\n") == length && !strncmp(header, column, length))
            fwrite(row, 1, strcspn(row, ",\n"), out);
    fputc(column[length], out);
}

/* Takes over the rows before the checkpoint from the history beside it, whose columns may be others. */
static void copy_earlier_rows(const char *restart, int64_t step, FILE *out, const char *header) {
    const char *slash = strrchr(restart, '/');
    FILE *earlier =
        fopen(fs_format("%.*s%s", slash ? (int)(slash + 1 - restart) : 0, restart, NAME).text, "r");
    if (!earlier) return;
    char *lines[2] = {NULL, NULL};
    size_t capacities[2] = {0, 0};
    for (int n = 0;; n = 1) {
        ssize_t length = getline(&lines[n], &capacities[n], earlier);
        if (length <= 0 || lines[n][length - 1] != '\n' || (n && strtoll(lines[1], NULL, 10) >= step)) break;
        for (const char *column = header; n && *column; column += strcspn(column, ",\n") + 1)
            print_matching(out, column, lines[0], lines[1]);
    }
    free(lines[0]);
    free(lines[1]);
    fclose(earlier);
}

FILE *fs_open_history(const fs_output *output, const char *restart) {
    if (fs_rank()) return NULL;
    FILE *history = fs_begin_text(output->folder, NAME);
    char *header = make_header(output->manifest);
    fputs(header, history);
    if (restart) copy_earlier_rows(restart, output->now->step, history, header);
    free(header);
    /* The stream stays open under the file's new name. */
    fflush(history);
    fs_commit_file(output->folder, NAME, false);
    return history;
}

void fs_record_history(const fs_output *output, FILE *history) {
    fs_grid *grid = output->grid;
    fs_call(grid, "observe");
    if (!history) return;
    fprintf(history, "%lld,%.17g,%.17g", (long long)output->now->step, output->now->time,
            *fs_scalar(grid, "dt"));
    EACH_JSON (column, output->manifest->history)
        fprintf(history, ",%.17g", *fs_scalar(grid, fs_format("history_%s", column.text).text));
    EACH_JSON (column, output->manifest->reports) fprintf(history, ",%.17g", *fs_scalar(grid, column.text));
    fputs("\n", history);
}
