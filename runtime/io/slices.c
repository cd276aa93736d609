#include "runtime/io/slices.h"

#include "runtime/io/earlier.h"
#include "runtime/io/snapshot.h"
#include "support/files.h"

#include <stdlib.h>
#include <string.h>

static fs_text file_name(const Json *slice, int64_t number) {
    return fs_format("slice_%s_%05lld.h5", json_text(slice, "name"), (long long)number);
}

static fs_last_slice last_among(const fs_output *output, const Json *slice, Strings names) {
    fs_last_slice last = {.number = -1, .time = NAN};
    EACH (name, names) {
        const char *digits = strrchr(*name, '_');
        int64_t number = digits ? strtoll(digits + 1, NULL, 10) : -1;
        if (number > last.number && !strcmp(*name, file_name(slice, number).text)) last.number = number;
    }
    if (last.number >= 0) last.time = fs_time_of_file(output->folder, file_name(slice, last.number).text);
    return last;
}

fs_last_slice *fs_find_last_slices(const fs_output *output) {
    int count = json_count(output->manifest->slices);
    fs_last_slice *lasts = fs_alloc((size_t)count + 1, sizeof *lasts);
    if (!count) return lasts;
    Arena arena = {0};
    Strings names = fs_rank() ? (Strings){0} : folder_list(&arena, output->folder->path.text);
    EACH_JSON (slice, output->manifest->slices) lasts[slice.index] = last_among(output, slice.value, names);
    arena_free(&arena);
    fs_broadcast(lasts, count * (int)sizeof *lasts, 0);
    return lasts;
}

/* The number counts multiples of `every`, unless a restart has changed that and the number is taken. */
void fs_write_slice(const fs_output *output, const Json *slice, fs_last_slice *last) {
    /* The step across a switch is so short that both its ends can be the same time of output. */
    if (output->now->time - last->time <= 1e-11 * output->now->time) return;
    fs_box box = fs_whole_box(output->grid);
    int d = (int)json_number(slice, "across", 1) - 1;
    double place = json_number(slice, "at", 0);
    while (box.low[d] + 1 < box.high[d] && fs_coordinate(output->grid, d, (double)box.low[d] + 1) <= place)
        box.low[d]++;
    box.high[d] = box.low[d] + 1;
    int64_t multiple = llround(output->now->time / json_number(slice, "every", 1));
    *last = (fs_last_slice){multiple > last->number ? multiple : last->number + 1, output->now->time};
    fs_write_part(output, file_name(slice, last->number).text, box);
}
