/* history.csv: one row of totals and extrema every few steps. */
#include "runtime/run/run.h"

#include <stdlib.h>
#include <string.h>

static const char NAME[] = "history.csv";

static char *make_header(const cJSON *manifest) {
    char *header = NULL;
    size_t length = 0;
    FILE *out = open_memstream(&header, &length);
    const cJSON *column;
    fputs("step,time,dt", out);
    cJSON_ArrayForEach (column, json_get(manifest, "history")) fprintf(out, ",%s", column->valuestring);
    cJSON_ArrayForEach (column, json_get(manifest, "reports")) fprintf(out, ",%s", column->valuestring);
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
static void copy_earlier_rows(const fs_run *run, FILE *out, const char *header) {
    const char *restart = run->options.restart, *slash = strrchr(restart, '/');
    FILE *earlier =
        fopen(fs_format("%.*s%s", slash ? (int)(slash + 1 - restart) : 0, restart, NAME).text, "r");
    if (!earlier) return;
    char *lines[2] = {NULL, NULL};
    size_t capacities[2] = {0, 0};
    for (int n = 0;; n = 1) {
        ssize_t length = getline(&lines[n], &capacities[n], earlier);
        if (length <= 0 || lines[n][length - 1] != '\n' || (n && strtoll(lines[1], NULL, 10) >= run->step))
            break;
        for (const char *column = header; n && *column; column += strcspn(column, ",\n") + 1)
            print_matching(out, column, lines[0], lines[1]);
    }
    free(lines[0]);
    free(lines[1]);
    fclose(earlier);
}

void fs_open_history(fs_run *run) {
    if (fs_rank()) return;
    run->history = fs_begin_text(run, NAME);
    char *header = make_header(run->options.manifest);
    fputs(header, run->history);
    if (run->options.restart) copy_earlier_rows(run, run->history, header);
    free(header);
    /* The stream stays open under the file's new name. */
    fs_flush_history(run);
    fs_commit_file(run, NAME, false);
}

void fs_record_history(fs_run *run) {
    *fs_scalar(run, "time") = run->time;
    fs_call(run, "observe");
    if (fs_rank()) return;
    const cJSON *manifest = run->options.manifest, *column;
    fprintf(run->history, "%lld,%.17g,%.17g", (long long)run->step, run->time, *fs_scalar(run, "dt"));
    cJSON_ArrayForEach (column, json_get(manifest, "history"))
        fprintf(run->history, ",%.17g", *fs_scalar(run, fs_format("history_%s", column->valuestring).text));
    cJSON_ArrayForEach (column, json_get(manifest, "reports"))
        fprintf(run->history, ",%.17g", *fs_scalar(run, column->valuestring));
    fputs("\n", run->history);
}

void fs_flush_history(fs_run *run) {
    if (run->history) fflush(run->history);
}
