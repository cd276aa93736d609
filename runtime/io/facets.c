#include "runtime/io/facets.h"

#include "runtime/comm/base.h"
#include "runtime/grid/pieces.h"

#include <stdlib.h>
#include <string.h>

static double height_over(const fs_wall_piece *piece, int dimension, const double point[3]) {
    double height = 0;
    for (int d = 0; d < dimension; d++)
        height += (point[d] - piece->values[d]) * piece->values[dimension + d];
    return height;
}

static void cell_corner(const fs_grid *grid, const fs_wall_piece *piece, int corner, double point[3]) {
    for (int d = 0; d < 3; d++)
        point[d] =
            d < grid->solver->dimension ? fs_coordinate(grid, d, piece->cell[d] + (corner >> d & 1)) : 0;
}

/* Rises counterclockwise around the normal; in 2D, along the wall. */
static double place_around(const fs_wall_piece *piece, int dimension, const double *point,
                           const double *middle) {
    const double *normal = piece->values + dimension;
    if (dimension < 3) return normal[0] * point[1] - normal[1] * point[0];
    int d = fabs(normal[1]) > fabs(normal[0]);
    if (fabs(normal[2]) > fabs(normal[d])) d = 2;
    double angle = atan2(point[(d + 2) % 3] - middle[(d + 2) % 3], point[(d + 1) % 3] - middle[(d + 1) % 3]);
    return normal[d] > 0 ? angle : -angle;
}

static void sort_corners(const fs_wall_piece *piece, int dimension, double corners[][3], int count) {
    double middle[3] = {0};
    for (int n = 0; n < 3 * count; n++) middle[n % 3] += corners[n / 3][n % 3] / count;
    for (int n = 1; n < count; n++)
        for (int k = n; k > 0; k--) {
            if (place_around(piece, dimension, corners[k - 1], middle) <=
                place_around(piece, dimension, corners[k], middle))
                break;
            double moved[3];
            memcpy(moved, corners[k], sizeof moved);
            memcpy(corners[k], corners[k - 1], sizeof moved);
            memcpy(corners[k - 1], moved, sizeof moved);
        }
}

/* A wall along a face lies in the cell on its fluid side, so corners on the plane count as solid. */
int fs_facet_corners(const fs_grid *grid, const fs_wall_piece *piece, double corners[][3]) {
    const int dimension = grid->solver->dimension == 3 ? 3 : 2;
    int count = 0;
    for (int corner = 0; corner < 1 << dimension; corner++)
        for (int d = 0; d < dimension && count < FS_MOST_FACET_CORNERS; d++) {
            if (corner >> d & 1) continue;
            double from[3], to[3];
            cell_corner(grid, piece, corner, from);
            cell_corner(grid, piece, corner | 1 << d, to);
            double slack = 1e-5 * (to[d] - from[d]);
            double low = height_over(piece, dimension, from) - slack;
            double high = height_over(piece, dimension, to) - slack;
            if ((low > 0) == (high > 0)) continue;
            memcpy(corners[count], from, sizeof from);
            corners[count++][d] += low / (low - high) * (to[d] - from[d]);
        }
    sort_corners(piece, dimension, corners, count);
    return count;
}

enum { MOST_SLIVERS = 3 };

typedef struct {
    const fs_wall_piece *piece;
    double ends[2][2];
    bool is_taken;
} Segment;

/* A piece that lies outside its cell, beside a thin wall, is taken as a point. */
static Segment segment_of(const fs_grid *grid, const fs_wall_piece *piece) {
    double corners[FS_MOST_FACET_CORNERS][3];
    Segment segment = {.piece = piece};
    bool has_ends = fs_facet_corners(grid, piece, corners) == 2;
    for (int end = 0; end < 2; end++)
        memcpy(segment.ends[end], has_ends ? corners[end] : piece->values, sizeof segment.ends[end]);
    return segment;
}

static bool are_near(const fs_wall_piece *a, const fs_wall_piece *b) {
    return fabs(a->cell[0] - b->cell[0]) <= 2 && fabs(a->cell[1] - b->cell[1]) <= 2;
}

/* The free segment that goes on from an end of this one, within two cells of it; or NULL. The two sides of a
 * thin wall lie close together, so one that faces the same way counts as nearer. */
static Segment *neighbor_at(Segment *all, int64_t count, const Segment *from, int end) {
    Segment *best = NULL;
    double least = INFINITY;
    const double *own = from->piece->values;
    for (Segment *other = all; other < all + count; other++) {
        if (other->is_taken || !are_near(other->piece, from->piece)) continue;
        const double *values = other->piece->values;
        double gap =
            hypot(other->ends[!end][0] - from->ends[end][0], other->ends[!end][1] - from->ends[end][1]);
        double turn = 1 - own[2] * values[2] - own[3] * values[3];
        double distance = gap + turn * hypot(values[0] - own[0], values[1] - own[1]) / 2;
        if (distance >= least) continue;
        least = distance;
        best = other;
    }
    return best;
}

/* Moves the piece at `last` beside the nearest earlier one, if that is within two cells. */
static void place_sliver(const fs_wall_piece **pieces, int64_t last) {
    const fs_wall_piece *sliver = pieces[last];
    double least = INFINITY;
    int64_t place = last;
    for (int64_t n = 0; n < last; n++) {
        const double *values = pieces[n]->values;
        const double way[2] = {sliver->values[0] - values[0], sliver->values[1] - values[1]};
        if (!are_near(pieces[n], sliver) || hypot(way[0], way[1]) >= least) continue;
        least = hypot(way[0], way[1]);
        place = n + (way[1] * values[2] > way[0] * values[3]);
    }
    memmove(pieces + place + 1, pieces + place, (size_t)(last - place) * sizeof(const fs_wall_piece *));
    pieces[place] = sliver;
}

/* Each wall starts at its largest x, as an airfoil's file does. One that ends at a boundary is first followed
 * back to its start. */
void fs_order_along_walls(const fs_grid *grid, const fs_wall_piece **pieces, int64_t count) {
    Segment *all = fs_alloc((size_t)count + 1, sizeof *all);
    for (int64_t n = 0; n < count; n++) all[n] = segment_of(grid, pieces[n]);
    for (int64_t done = 0; done < count;) {
        Segment *first = NULL;
        for (Segment *other = all; other < all + count; other++)
            if (!other->is_taken && (!first || other->ends[0][0] > first->ends[0][0])) first = other;
        const int64_t start = done;
        for (Segment *at = first; at; at = neighbor_at(all, count, at, 1)) {
            at->is_taken = true;
            pieces[done++] = at->piece;
        }
        for (Segment *at = first; at && (at = neighbor_at(all, count, at, 0));) {
            at->is_taken = true;
            memmove(pieces + start + 1, pieces + start,
                    (size_t)(done++ - start) * sizeof(const fs_wall_piece *));
            pieces[start] = at->piece;
        }
        /* Where a wall grazes a grid line, a few slivers overlap its other pieces, and are left over. */
        for (int64_t n = start; start && done - start <= MOST_SLIVERS && n < done; n++)
            place_sliver(pieces, n);
    }
    free(all);
}
