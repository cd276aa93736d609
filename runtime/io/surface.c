#include "runtime/io/surface.h"

#include "runtime/grid/names.h"
#include "runtime/io/facets.h"

#include <stdlib.h>

/* All pieces of all walls, on every rank. */
typedef struct {
    int64_t count;
    int width; /* of a piece, in doubles */
    double *numbers;
    const fs_wall_piece **pieces;
} Walls;

static void sample_column(const fs_output *output, const char *name, const fs_piece *piece) {
    fs_sample(output->grid, fs_find_sample(output->grid, "surface", name), piece, output->grid->piece_values);
}

/* Notes the cells that have a wall, if `cells` is given. Returns their count. */
static int64_t find_cells(const fs_output *output, const fs_piece *piece, int64_t *cells) {
    int64_t count = 0;
    sample_column(output, "area", piece);
    for (int64_t n = 0; n < fs_box_cells(piece->box); n++) {
        if (!(output->grid->piece_values[n] > 0)) continue;
        if (cells) cells[count] = n;
        count++;
    }
    return count;
}

/* Returns the count of rows that it has filled. */
static int64_t fill_rows(const fs_output *output, const fs_piece *piece, int width, double *rows) {
    int64_t *cells = fs_alloc((size_t)fs_box_cells(piece->box), sizeof *cells);
    const int64_t count = find_cells(output, piece, cells);
    for (int64_t n = 0, cell[3]; n < count; n++) {
        fs_piece_cell(piece, cells[n], cell);
        for (int d = 0; d < 3; d++) rows[n * width + d] = (double)cell[d];
    }
    EACH_JSON (column, count ? output->manifest->surface : NULL) {
        sample_column(output, column.text, piece);
        for (int64_t n = 0; n < count; n++)
            rows[n * width + 3 + column.index] = output->grid->piece_values[cells[n]];
    }
    free(cells);
    return count;
}

static int by_cell(const void *a, const void *b) {
    const double *first = a;
    const double *second = b;
    for (int d = 2; d >= 0; d--)
        if (first[d] != second[d]) return first[d] < second[d] ? -1 : 1;
    return 0;
}

/* Each rank fills its own rows of a table of zeros, and the tables are summed. */
static Walls gather_walls(const fs_output *output) {
    Walls walls = {.width = 3 + json_count(output->manifest->surface)};
    double *counts = fs_alloc((size_t)fs_ranks(), sizeof *counts);
    EACH_PIECE (piece, output->grid) counts[fs_rank()] += (double)find_cells(output, piece, NULL);
    fs_all_reduce(FS_SUM, counts, fs_ranks());
    int64_t row = 0;
    for (int rank = 0; rank < fs_ranks(); rank++) {
        if (rank == fs_rank()) row = walls.count;
        walls.count += (int64_t)counts[rank];
    }
    free(counts);
    walls.numbers = fs_alloc((size_t)(walls.count * walls.width) + 1, sizeof(double));
    EACH_PIECE (piece, output->grid)
        row += fill_rows(output, piece, walls.width, walls.numbers + row * walls.width);
    fs_all_reduce(FS_SUM, walls.numbers, (int)(walls.count * walls.width));
    qsort(walls.numbers, (size_t)walls.count, (size_t)walls.width * sizeof(double), by_cell);
    walls.pieces = fs_alloc((size_t)walls.count + 1, sizeof(const fs_wall_piece *));
    for (int64_t n = 0; n < walls.count; n++)
        walls.pieces[n] = (const fs_wall_piece *)(walls.numbers + n * walls.width);
    return walls;
}

static void write_rows(const fs_output *output, const Walls *walls) {
    FILE *out = fs_begin_text(output->folder, "surface.csv");
    EACH_JSON (column, output->manifest->surface) fprintf(out, "%s%s", column.index ? "," : "", column.text);
    for (int64_t n = 0; n < walls->count; n++)
        for (int column = 0; column < walls->width - 3; column++)
            fprintf(out, "%c%.17g", column ? ',' : '\n', walls->pieces[n]->values[column] + 0.0);
    fputs("\n", out);
    fs_commit_text(output->folder, "surface.csv", out);
}

/* VTK's legacy format, in which each facet has corners of its own. One with no corners in its cell is left
 * out. */
static void write_facets(const fs_output *output, const Walls *walls) {
    double corners[FS_MOST_FACET_CORNERS][3];
    int *counts = fs_alloc((size_t)walls->count + 1, sizeof *counts);
    long long points = 0;
    long long facets = 0;
    for (int64_t n = 0; n < walls->count; n++) {
        counts[n] = fs_facet_corners(output->grid, walls->pieces[n], corners);
        points += counts[n];
        facets += counts[n] > 0;
    }
    FILE *out = fs_begin_text(output->folder, "surface.vtk");
    fprintf(out, "# vtk DataFile Version 3.0\nwalls\nASCII\nDATASET POLYDATA\nPOINTS %lld double\n", points);
    for (int64_t n = 0; n < walls->count; n++)
        for (int k = 0, count = fs_facet_corners(output->grid, walls->pieces[n], corners); k < count; k++)
            fprintf(out, "%.9g %.9g %.9g\n", corners[k][0], corners[k][1], corners[k][2]);
    fprintf(out, "POLYGONS %lld %lld\n", facets, facets + points);
    for (long long n = 0, point = 0; n < walls->count; n++) {
        if (counts[n]) fprintf(out, "%d", counts[n]);
        for (int k = 1; k <= counts[n]; k++) fprintf(out, " %lld%s", point++, k == counts[n] ? "\n" : "");
    }
    fprintf(out, "CELL_DATA %lld\nFIELD values %d\n", facets, walls->width - 6);
    EACH_JSON (column, output->manifest->surface) {
        if (column.index < 3) continue;
        fprintf(out, "%s 1 %lld double\n", column.text, facets);
        for (int64_t n = 0; n < walls->count; n++)
            if (counts[n]) fprintf(out, "%.9g\n", walls->pieces[n]->values[column.index]);
    }
    free(counts);
    fs_commit_text(output->folder, "surface.vtk", out);
}

void fs_write_surface(const fs_output *output) {
    if (!json_count(output->manifest->surface)) return;
    const int dimension = output->grid->solver->dimension;
    fs_call(output->grid, "measure_surface");
    fs_prepare_samples(output->grid);
    Walls walls = gather_walls(output);
    if (!fs_rank()) {
        if (dimension == 2) fs_order_along_walls(output->grid, walls.pieces, walls.count);
        write_rows(output, &walls);
        if (dimension == 3) write_facets(output, &walls);
    }
    free(walls.pieces);
    free(walls.numbers);
}
