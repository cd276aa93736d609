#include "support/partition.h"

#include <stdio.h>

enum { CELLS_WORTH_A_THREAD = 1 << 14, SLACK = 128 };
static const double MOST_CELLS = 0x1p53;

/* Takes the cut with the least surface. Cuts across x break up vectors, and those across y break up messages.
 */
static bool cut(const int64_t cells[3], const int halo[3], int count, int best[3]) {
    static const double price[3] = {4, 1.1, 1};
    double least = INFINITY;
    for (int x = 1; x <= count; x++)
        for (int y = 1; count % x == 0 && y <= count / x; y++) {
            int parts[3] = {x, y, count / x / y};
            double surface = fs_product(parts) == count ? 0 : (double)INFINITY;
            for (int d = 0; d < 3; d++) {
                if (parts[d] == 1) continue;
                bool too_thin = cells[d] / parts[d] < (halo[d] ? halo[d] : 1);
                surface += too_thin ? (double)INFINITY : price[d] * parts[d] / (double)cells[d];
            }
            if (!(surface < least)) continue;
            least = surface;
            for (int d = 0; d < 3; d++) best[d] = parts[d];
        }
    return least < (double)INFINITY;
}

bool fs_partition_grid(fs_partition *p, int ranks, int threads, int cores, char *reason, size_t reason_size) {
    if (fs_cell_count(p->cells) > MOST_CELLS) {
        snprintf(reason, reason_size, "a grid of %.3g cells cannot fit in any memory",
                 fs_cell_count(p->cells));
        return false;
    }
    for (int n = 0; n < p->field_count; n++)
        for (int d = 0; d < 3; d++)
            if (p->fields[n].halo[d] > p->halo[d]) p->halo[d] = p->fields[n].halo[d];
    bool ranks_fit = cut(p->cells, p->halo, ranks, p->ranks);
    if (ranks_fit) {
        int64_t box[3];
        for (int d = 0; d < 3; d++) box[d] = p->cells[d] / p->ranks[d];
        int wanted =
            threads
                ? threads
                : (int)fmax(1, fmin(fmin(cores, FS_MAX_THREADS), fs_cell_count(box) / CELLS_WORTH_A_THREAD));
        for (; wanted >= threads; wanted--)
            if (cut(box, p->halo, wanted, p->threads)) return true;
    }
    snprintf(reason, reason_size,
             "%d %s are more than this grid allows: they must split it evenly along its directions, into "
             "pieces at least %d cells thick",
             ranks_fit ? threads : ranks, ranks_fit ? "threads" : "ranks", p->halo[0] ? p->halo[0] : 1);
    return false;
}

/* The first `length % parts` pieces get one cell more. */
static int64_t piece_start(int64_t length, int parts, int piece) {
    return length / parts * piece + (piece < length % parts ? piece : length % parts);
}

fs_box fs_block_box(const fs_partition *p, const int place[3]) {
    fs_box box;
    for (int d = 0; d < 3; d++) {
        int rank = place[d] / p->threads[d];
        int thread = place[d] % p->threads[d];
        int64_t start = piece_start(p->cells[d], p->ranks[d], rank);
        int64_t length = piece_start(p->cells[d], p->ranks[d], rank + 1) - start;
        box.low[d] = start + piece_start(length, p->threads[d], thread);
        box.high[d] = start + piece_start(length, p->threads[d], thread + 1);
    }
    return box;
}

bool fs_slides(const fs_partition *p) { return p->on_host && p->dimension > 1 && !p->overlaps; }

static int64_t round_up(int64_t value, int64_t unit) { return (value + unit - 1) / unit * unit; }

fs_layout fs_lay_out(const fs_partition *p, const int64_t cells[3], int components) {
    /* All fields have one pitch, so that a kernel needs one offset a component. */
    int64_t unit = p->on_host ? 8 : 16;
    for (int n = 0; n < p->field_count; n++)
        if (p->fields[n].element_bytes < 8) unit = 16;
    int64_t left = round_up(p->halo[0], unit);
    fs_layout layout = {.pitch = left + round_up(cells[0] + p->halo[0], unit)};
    /* Strides that are multiples of a large power of two would send a stencil's rows to the same cache sets.
     */
    if (layout.pitch % (8 * unit) == 0) layout.pitch += unit;
    layout.row = components * layout.pitch;
    layout.plane = layout.row * (cells[1] + 2 * (int64_t)p->halo[1]);
    if (layout.plane % (2 * unit) == 0) layout.plane += unit;
    int64_t ghosts = left + p->halo[1] * layout.row + p->halo[2] * layout.plane;
    if (fs_slides(p)) layout.slide = ghosts;
    int64_t layer = p->dimension == 3 ? layout.plane : p->dimension == 2 ? layout.row : unit;
    int64_t slack = SLACK + (p->spill ? (p->spill + 1) * layer : 0);
    layout.origin = slack + fs_most_slides(p) * layout.slide + ghosts;
    layout.total = layout.origin - ghosts + layout.plane * (cells[2] + 2 * (int64_t)p->halo[2]) + slack;
    return layout;
}

double fs_rank_bytes(const fs_partition *p) {
    fs_box box = fs_block_box(p, (int[3]){0});
    double bytes = 0;
    for (int n = 0; n < p->field_count; n++) {
        const fs_field *field = &p->fields[n];
        bool spare = field->updated_in_place && !fs_slides(p);
        for (int other = 0; other < n; other++)
            spare = spare && !(p->fields[other].updated_in_place && fs_same_size(&p->fields[other], field));
        bytes +=
            (1 + spare) * (double)fs_lay_out(p, box.high, field->components).total * field->element_bytes;
    }
    for (int d = 0; d < 3; d++)
        bytes += 8.0 * p->table_columns[d] * (double)(box.high[d] + 2 * (int64_t)FS_TABLE_MARGIN);
    return bytes * fs_product(p->threads);
}

/* Of the buffers that a rank's messages leave from and arrive in. */
static double message_bytes(const fs_partition *p) {
    fs_partition by_ranks = *p;
    for (int d = 0; d < 3; d++) by_ranks.threads[d] = 1;
    fs_box box = fs_block_box(&by_ranks, (int[3]){0});
    double bytes = 0;
    for (int n = 0; n < p->field_count; n++) {
        double widened = 1;
        for (int d = 0; d < 3; d++)
            widened *= (double)box.high[d] + (p->ranks[d] > 1 ? 2 * p->fields[n].halo[d] : 0);
        bytes +=
            2 * (widened - fs_cell_count(box.high)) * p->fields[n].components * p->fields[n].element_bytes;
    }
    return bytes;
}

double fs_rank_memory(const fs_partition *p) { return fs_rank_bytes(p) + message_bytes(p); }
