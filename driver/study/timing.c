#include "driver/study/timing.h"

#include <stdlib.h>

enum { MOST_REPEATS = 15 };
static const double ENOUGH_SECONDS = 0.2;

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, ascending);
    return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

void settle_time(Context *context, const Model *model, const char *folder, Json *summary) {
    const double first = json_number(summary, "seconds", 0);
    const char *scratch = FORMAT(context, "%s/.repeat", folder);
    double seconds[MOST_REPEATS] = {first};
    int count = 1;
    /* What a run has to say, it has said the first time. */
    Launch again = {.folder = scratch, .overwrite = true, .silent = true, .mute = true};
    for (double total = first; first > 0 && total < ENOUGH_SECONDS && count < MOST_REPEATS; count++) {
        if (run_solver(context, model, again)) break;
        seconds[count] = json_number(keep(context, json_read(FORMAT(context, "%s/summary.json", scratch))),
                                     "seconds", first);
        total += seconds[count];
    }
    remove_tree(scratch);
    json_set_number(summary, "repeats", count);
    if (count == 1) return;
    double typical = median(seconds, count);
    json_set_number(summary, "seconds", typical);
    json_set_number(summary, "ns_per_cell_step",
                    json_number(summary, "ns_per_cell_step", 0) * typical / first);
}
