#include "runtime/io/slices.h"

#include "runtime/io/snapshot.h"

void fs_write_slice(const fs_output *output, const Json *slice) {
    fs_box box = fs_whole_box(output->grid);
    int d = (int)json_number(slice, "across", 1) - 1;
    double place = json_number(slice, "at", 0);
    while (box.low[d] + 1 < box.high[d] && fs_coordinate(output->grid, d, (double)box.low[d] + 1) <= place)
        box.low[d]++;
    box.high[d] = box.low[d] + 1;
    long long number = llround(output->now->time / json_number(slice, "every", 1));
    fs_write_part(output, fs_format("slice_%s_%05lld.h5", json_text(slice, "name"), number).text, box);
}
