/* Closed surfaces from a user's files, and the index that support/nearest.h searches. Memory is the arena's.
 */
#pragma once
#include "generator/ir/program.h"

enum { MOST_TRIANGLES = 2000000 };

/* The corners of each element in turn: two of two numbers, or three of three. */
typedef struct {
    int dimension;
    Numbers corners;
    bool by_parity; /* its elements do not all face one way */
} Mesh;

typedef struct {
    double low[3], high[3];
    double middle[3], unit; /* a point p is at 2 + (p - middle) / unit in the index */
} Bounds;

static inline int element_count(const Mesh *mesh) {
    return mesh->corners.count / mesh->dimension / mesh->dimension;
}

/* Reads STL, or OBJ if the path ends so. Returns a complaint that names the file, or NULL. */
const char *read_mesh(Arena *arena, const char *path, Mesh *mesh);

/* Joins corners that differ only by rounding, and drops triangles with no extent. Returns where the mesh has
 * a hole, or NULL. */
const char *close_mesh(Arena *arena, Mesh *mesh);

Bounds bounds_of(const Mesh *mesh);

/* Changes the mesh. */
Numbers index_mesh(Arena *arena, Mesh *mesh, const Bounds *bounds);
