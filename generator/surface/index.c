/* Builds the tree of boxes and the voxels that support/nearest.h describes. */
#include "generator/surface/mesh.h"

#include "support/nearest.h"

#include <string.h>

enum { MOST_IN_A_LEAF = 8 };

Bounds bounds_of(const Mesh *mesh) {
    Bounds bounds = {0};
    double longest = 0;
    for (int d = 0; d < mesh->dimension; d++) {
        bounds.low[d] = INFINITY;
        bounds.high[d] = -INFINITY;
        for (int n = d; n < mesh->corners.count; n += mesh->dimension) {
            double value = mesh->corners.items[n];
            if (value < bounds.low[d]) bounds.low[d] = value;
            if (value > bounds.high[d]) bounds.high[d] = value;
        }
        bounds.middle[d] = (bounds.low[d] + bounds.high[d]) / 2;
        longest = fmax(longest, bounds.high[d] - bounds.low[d]);
    }
    bounds.unit = longest;
    return bounds;
}

/* An element, by the sum of its corners. */
typedef struct {
    float centre[3];
    int number;
} Item;

/* Hoare's selection: puts the items before `middle` below those from it on. */
static void partition(Item *items, int64_t low, int64_t high, int64_t middle, int d) {
    while (low < high) {
        const float pivot = items[middle].centre[d];
        int64_t i = low;
        int64_t j = high;
        while (i <= j) {
            while (items[i].centre[d] < pivot) i++;
            while (pivot < items[j].centre[d]) j--;
            if (i > j) break;
            const Item moved = items[i];
            items[i++] = items[j];
            items[j--] = moved;
        }
        if (j < middle) low = i;
        if (middle < i) high = j;
    }
}

static int longest_direction(const Item *items, int64_t low, int64_t high) {
    int longest = 0;
    float most = 0;
    for (int d = 0; d < 3; d++) {
        float span[2] = {INFINITY, -INFINITY};
        for (int64_t n = low; n < high; n++) {
            if (items[n].centre[d] < span[0]) span[0] = items[n].centre[d];
            if (items[n].centre[d] > span[1]) span[1] = items[n].centre[d];
        }
        if (span[1] - span[0] <= most) continue;
        most = span[1] - span[0];
        longest = d;
    }
    return longest;
}

static void split_leaves(const fs_surface *s, Item *items, int64_t first, int64_t count) {
    if (count == 1) return;
    int64_t low = fs_leaf_start(s, first);
    int64_t high = fs_leaf_start(s, first + count);
    partition(items, low, high - 1, fs_leaf_start(s, first + count / 2), longest_direction(items, low, high));
    split_leaves(s, items, first, count / 2);
    split_leaves(s, items, first + count / 2, count / 2);
}

static void put_in_order(const fs_surface *s, const Mesh *mesh, double *corners) {
    const int64_t size = (int64_t)s->dimension * s->dimension;
    Arena scratch = {0};
    Item *items = NEW(&scratch, Item, s->count);
    for (int n = 0; n < s->count; n++) {
        items[n].number = n;
        for (int k = 0; k < size; k++)
            items[n].centre[k % s->dimension] += (float)mesh->corners.items[n * size + k];
    }
    split_leaves(s, items, 0, (int64_t)1 << s->levels);
    for (int64_t n = 0; n < s->count; n++)
        memcpy(corners + n * size, mesh->corners.items + items[n].number * size,
               (size_t)size * sizeof *corners);
    arena_free(&scratch);
}

static void fit_boxes(const fs_surface *s, double *boxes) {
    const int64_t leaves = (int64_t)1 << s->levels;
    const int64_t dimension = s->dimension;
    for (int64_t node = 2 * leaves - 1; node > 0; node--) {
        /* A node holds the corners of its elements, or else those of its two children's boxes. */
        int64_t first = fs_leaf_start(s, node < leaves ? 0 : node - leaves);
        const double *points =
            node < leaves ? boxes + 4 * node * dimension : s->corners + first * dimension * dimension;
        int64_t count = node < leaves ? 4 : (fs_leaf_start(s, node - leaves + 1) - first) * dimension;
        double *box = boxes + 2 * node * dimension;
        for (int64_t n = 0; n < count * dimension; n++) {
            int64_t d = n % dimension;
            if (n < dimension || points[n] < box[d]) box[d] = points[n];
            if (n < dimension || points[n] > box[dimension + d]) box[dimension + d] = points[n];
        }
    }
}

/* The mean normal of some triangles, whichever way each faces. */
static void fit_axis(const double *corners, int64_t count, double *axis) {
    double sum[3] = {0};
    for (const double *c = corners; c < corners + 9 * count; c += 9) {
        double normal[3];
        fs_cross(c, c + 3, c + 6, normal);
        double sign = normal[0] * sum[0] + normal[1] * sum[1] + normal[2] * sum[2] < 0 ? -1 : 1;
        for (int d = 0; d < 3; d++) sum[d] += sign * normal[d];
    }
    double size = sqrt(sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]);
    for (int d = 0; d < 3; d++) axis[d] = size > 0 ? sum[d] / size : d == 0;
}

static void fit_cylinder(const fs_surface *s, int64_t node, int64_t first, int64_t count, double *cylinder) {
    const double *corners = s->corners + 9 * first;
    fit_axis(corners, count, cylinder + FS_AXIS);
    cylinder[FS_LOW_END] = INFINITY;
    cylinder[FS_HIGH_END] = -INFINITY;
    for (int64_t n = 0; n < 3 * count; n++) {
        double radius;
        double height = fs_height_in_cylinder(s, node, corners + 3 * n, &radius);
        cylinder[FS_LOW_END] = fmin(cylinder[FS_LOW_END], height);
        cylinder[FS_HIGH_END] = fmax(cylinder[FS_HIGH_END], height);
        cylinder[FS_RADIUS] = fmax(cylinder[FS_RADIUS], radius);
    }
}

static void fit_cylinders(const fs_surface *s, double *cylinders) {
    for (int level = 0; level <= s->levels; level++)
        for (int64_t n = 0; n < (int64_t)1 << level; n++) {
            const int64_t node = ((int64_t)1 << level) + n;
            const int64_t first = fs_leaf_start(s, n << (s->levels - level));
            const int64_t end = fs_leaf_start(s, (n + 1) << (s->levels - level));
            fit_cylinder(s, node, first, end - first, cylinders + FS_CYLINDER * node);
        }
}

static void fill_voxels(const fs_surface *s, double *voxels) {
    int64_t element = 0;
    for (int64_t n = 0; n < (int64_t)FS_VOXELS * FS_VOXELS * FS_VOXELS; n++) {
        const int64_t place[3] = {n % FS_VOXELS, n / FS_VOXELS % FS_VOXELS, n / FS_VOXELS / FS_VOXELS};
        double centre[3];
        for (int d = 0; d < 3; d++) centre[d] = 1.25 + ((double)place[d] + 0.5) / FS_VOXELS_A_UNIT;
        element = fs_search_tree(s, centre, element);
        voxels[2 * n] = (double)(fs_is_inside(s, centre) ? -1 - element : 1 + element);
        voxels[2 * n + 1] = sqrt(fs_square_to_element(s, element, centre));
    }
}

Numbers index_mesh(Arena *arena, Mesh *mesh, const Bounds *bounds) {
    const int dimension = mesh->dimension;
    int levels = 0;
    while (element_count(mesh) >> levels >= MOST_IN_A_LEAF) levels++;
    for (int n = 0; n < mesh->corners.count; n++)
        mesh->corners.items[n] = 2 + (mesh->corners.items[n] - bounds->middle[n % dimension]) / bounds->unit;
    const int box_numbers = (4 << levels) * dimension;
    const int voxel_numbers = dimension == 3 ? 2 * FS_VOXELS * FS_VOXELS * FS_VOXELS : 0;
    const int cylinder_numbers = dimension == 3 ? (2 << levels) * FS_CYLINDER : 0;
    Numbers index = {.count = FS_SURFACE_HEADER + mesh->corners.count + box_numbers + cylinder_numbers +
                              voxel_numbers};
    double *header = index.items = NEW(arena, double, index.count);
    header[FS_DIMENSION] = dimension;
    header[FS_ELEMENTS] = element_count(mesh);
    header[FS_LEVELS] = levels;
    header[FS_BY_PARITY] = mesh->by_parity;
    header[FS_HAS_VOXELS] = voxel_numbers > 0;
    const fs_surface surface = fs_surface_at(header);
    double *corners = header + FS_SURFACE_HEADER;
    put_in_order(&surface, mesh, corners);
    fit_boxes(&surface, corners + mesh->corners.count);
    double *cylinders = corners + mesh->corners.count + box_numbers;
    if (cylinder_numbers) fit_cylinders(&surface, cylinders);
    if (voxel_numbers) fill_voxels(&surface, cylinders + cylinder_numbers);
    return index;
}
