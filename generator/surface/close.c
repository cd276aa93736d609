/* A mesh is closed if each edge belongs to an even count of triangles. */
#include "generator/surface/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

/* Open corners that are nearer than this share of the mesh's size are one. */
static const double SAME_CORNER = 2e-6;

typedef struct {
    int ends[2]; /* the first corners at its two places, the lesser first */
    int count;   /* of its triangles */
    int balance; /* those that run along it, less those that run against it */
} Edge;

typedef struct {
    Edge *edges; /* by their hash; a free one has the count 0 */
    size_t capacity;
} Edges;

static double *corner_at(const Mesh *mesh, int corner) { return mesh->corners.items + 3 * (ptrdiff_t)corner; }

static bool are_equal(const double *a, const double *b) {
    return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

/* For each corner, the first one at the same place. */
static int *first_corners(Arena *arena, const Mesh *mesh) {
    const int count = mesh->corners.count / 3;
    const size_t capacity = 2 * (size_t)count + 1;
    int *slots = NEW(arena, int, capacity);
    int *firsts = NEW(arena, int, count + 1);
    for (int n = 0; n < count; n++) {
        const double *corner = corner_at(mesh, n);
        /* Adding 0 turns -0 into 0. */
        const double key[3] = {corner[0] + 0.0, corner[1] + 0.0, corner[2] + 0.0};
        size_t slot = XXH3_64bits(key, sizeof key) % capacity;
        while (slots[slot] && !are_equal(corner_at(mesh, slots[slot] - 1), corner))
            slot = (slot + 1) % capacity;
        if (!slots[slot]) slots[slot] = n + 1;
        firsts[n] = slots[slot] - 1;
    }
    return firsts;
}

static Edges find_edges(Arena *arena, const Mesh *mesh, const int *firsts) {
    const int count = mesh->corners.count / 3;
    Edges all = {.capacity = (size_t)count + (size_t)count / 4 + 1};
    all.edges = NEW(arena, Edge, all.capacity);
    for (int n = 0; n < count; n++) {
        int from = firsts[n];
        int to = firsts[n - n % 3 + (n + 1) % 3];
        if (from == to) continue;
        const int ends[2] = {min_int(from, to), max_int(from, to)};
        size_t slot = XXH3_64bits(ends, sizeof ends) % all.capacity;
        while (all.edges[slot].count && memcmp(all.edges[slot].ends, ends, sizeof ends) != 0)
            slot = (slot + 1) % all.capacity;
        Edge *edge = &all.edges[slot];
        *edge = (Edge){{ends[0], ends[1]}, edge->count + 1, edge->balance + (from < to ? 1 : -1)};
    }
    return all;
}

typedef struct {
    double key; /* its place along a slanted line, on which few corners of a drawing coincide */
    int corner;
} OpenCorner;

static int by_key(const void *a, const void *b) {
    const OpenCorner *first = a;
    const OpenCorner *second = b;
    return first->key != second->key ? (first->key > second->key ? 1 : -1) : first->corner - second->corner;
}

static void join_open_corners(Arena *arena, Mesh *mesh, Edges all, const int *firsts) {
    const double reach = SAME_CORNER * bounds_of(mesh).unit;
    LIST(OpenCorner) open = {0};
    for (size_t n = 0; n < all.capacity; n++)
        for (int end = 0; end < 2 && all.edges[n].count % 2; end++) {
            const double *at = corner_at(mesh, all.edges[n].ends[end]);
            *PUSH(arena, open) =
                (OpenCorner){0.51 * at[0] + 0.31 * at[1] + 0.18 * at[2], all.edges[n].ends[end]};
        }
    if (open.count) qsort(open.items, (size_t)open.count, sizeof *open.items, by_key);
    for (int n = 0; n < open.count; n++)
        for (int other = n - 1; other >= 0 && open.items[n].key - open.items[other].key <= reach; other--) {
            double *own = corner_at(mesh, open.items[n].corner);
            const double *near = corner_at(mesh, open.items[other].corner);
            if (hypot(hypot(own[0] - near[0], own[1] - near[1]), own[2] - near[2]) > reach) continue;
            memmove(own, near, 3 * sizeof *own);
            break;
        }
    for (int n = 0; n < mesh->corners.count / 3; n++)
        memmove(corner_at(mesh, n), corner_at(mesh, firsts[n]), 3 * sizeof(double));
}

/* Returns an open edge, or NULL. */
static const Edge *survey(Mesh *mesh, Edges all, int *open_count) {
    const Edge *open = NULL;
    mesh->by_parity = false;
    *open_count = 0;
    for (const Edge *edge = all.edges; edge < all.edges + all.capacity; edge++) {
        mesh->by_parity |= edge->balance != 0;
        *open_count += edge->count % 2;
        if (edge->count % 2 && (!open || edge->ends[0] < open->ends[0])) open = edge;
    }
    return open;
}

static void drop_collapsed(Mesh *mesh) {
    int kept = 0;
    for (int n = 0; n < mesh->corners.count / 3; n += 3) {
        const double *c = corner_at(mesh, n);
        if (are_equal(c, c + 3) || are_equal(c + 3, c + 6) || are_equal(c, c + 6)) continue;
        memmove(corner_at(mesh, kept), c, 9 * sizeof *c);
        kept += 3;
    }
    mesh->corners.count = 3 * kept;
}

const char *close_mesh(Arena *arena, Mesh *mesh) {
    const char *complaint = NULL;
    for (int attempt = 0; attempt < 2; attempt++) {
        Arena scratch = {0};
        int *firsts = first_corners(&scratch, mesh);
        Edges all = find_edges(&scratch, mesh, firsts);
        int count = 0;
        const Edge *open = survey(mesh, all, &count);
        const double *at = open ? corner_at(mesh, open->ends[0]) : NULL;
        complaint = at ? arena_format(
                             arena, "the mesh has a hole at (%g, %g, %g), and %d open edges in all; close it",
                             at[0], at[1], at[2], count)
                       : NULL;
        if (complaint && !attempt) join_open_corners(&scratch, mesh, all, firsts);
        arena_free(&scratch);
        if (!complaint) break;
    }
    drop_collapsed(mesh);
    return complaint || mesh->corners.count ? complaint : "all of its triangles are points or lines";
}
