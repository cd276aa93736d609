/* STL and OBJ. Only their corners matter, and a fault has to name its line, so no library for scenes is used.
 */
#include "generator/surface/mesh.h"

#include "support/nearest.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { STL_HEADER = 84, STL_TRIANGLE = 50, MOST_BYTES_A_TRIANGLE = 400, MOST_FACE_CORNERS = 1000 };

typedef struct {
    Arena *arena;
    const char *path;
    FILE *file;
    Mesh *mesh;
    int line;
    Numbers vertices; /* of an OBJ file */
    bool is_open;     /* an STL's solid has not ended */
} Reader;

static const char TOO_LARGE[] = "a mesh may have 2 million triangles; export it with a coarser tolerance";

static const char *complaint_at(const Reader *r, const char *cause) {
    return r->line ? arena_format(r->arena, "%s:%d: %s", r->path, r->line, cause)
                   : arena_format(r->arena, "%s: %s", r->path, cause);
}

static uint32_t little_endian(const unsigned char *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static const char *read_binary(Reader *r, int count) {
    if (count > MOST_TRIANGLES) return TOO_LARGE;
    r->mesh->corners = (Numbers){NEW(r->arena, double, 9 * count + 1), 0, 9 * count + 1};
    for (int n = 0; n < count; n++) {
        unsigned char bytes[STL_TRIANGLE];
        if (fread(bytes, STL_TRIANGLE, 1, r->file) != 1) return strerror(errno);
        for (size_t number = 3; number < 12; number++) {
            uint32_t bits = little_endian(bytes + 4 * number);
            float value;
            memcpy(&value, &bits, sizeof value);
            if (!isfinite(value))
                return arena_format(r->arena, "triangle %d has a corner that is not finite", n + 1);
            *PUSH(r->arena, r->mesh->corners) = (double)value;
        }
    }
    return NULL;
}

/* Some programs write their country's decimal comma, and Fortran writes D for E. */
static const char *read_point(Reader *r, char *text, Numbers *into) {
    for (char *c = text; *c; c++) {
        if (*c == ',') *c = '.';
        if (*c == 'D' || *c == 'd') *c = 'e';
    }
    for (int d = 0; d < 3; d++) {
        char *end = text;
        double value = strtod(text, &end);
        if (end == text || !isfinite(value) || !strchr(" \t\r\n#", *end))
            return "a corner needs three numbers";
        *PUSH(r->arena, *into) = value;
        text = end;
    }
    return NULL;
}

static bool starts_with_word(const char *line, const char *word) {
    size_t length = strlen(word);
    return !strncasecmp(line, word, length) && strchr(" \t\r\n", line[length]);
}

static const char *read_stl_line(Reader *r, char *line) {
    if (starts_with_word(line, "vertex")) return read_point(r, line + strlen("vertex"), &r->mesh->corners);
    if (starts_with_word(line, "facet")) r->is_open = true;
    if (!strncasecmp(line, "endsolid", strlen("endsolid")) || starts_with_word(line, "end"))
        r->is_open = false;
    return starts_with_word(line, "endfacet") && r->mesh->corners.count % 9 ? "a facet needs three corners"
                                                                            : NULL;
}

static double turn_about(const double *normal, const double *a, const double *b, const double *c) {
    double turn[3];
    fs_cross(a, b, c, turn);
    return turn[0] * normal[0] + turn[1] * normal[1] + turn[2] * normal[2];
}

static bool is_ear(const double **face, int count, int tip, const double *normal) {
    const double *ear[3] = {face[(tip + count - 1) % count], face[tip], face[(tip + 1) % count]};
    if (turn_about(normal, ear[0], ear[1], ear[2]) <= 0) return false;
    for (int n = 2; n < count - 1; n++) {
        bool is_within = true;
        for (int side = 0; side < 3; side++)
            is_within &= turn_about(normal, ear[side], ear[(side + 1) % 3], face[(tip + n) % count]) >= 0;
        if (is_within) return false;
    }
    return true;
}

/* Cuts off one ear after another, since a face need not be convex. */
static void add_face(Reader *r, const double **face, int count) {
    double normal[3] = {0};
    for (int n = 2; n < count; n++) {
        double part[3];
        fs_cross(face[0], face[n - 1], face[n], part);
        for (int d = 0; d < 3; d++) normal[d] += part[d];
    }
    for (; count >= 3; count--) {
        int tip = 0;
        while (tip + 1 < count && !is_ear(face, count, tip, normal)) tip++;
        for (int n = 0; n < 9; n++)
            *PUSH(r->arena, r->mesh->corners) = face[(tip + count - 1 + n / 3) % count][n % 3];
        memmove(face + tip, face + tip + 1, (size_t)(count - tip - 1) * sizeof *face);
    }
}

static const char *read_face(Reader *r, const char *text) {
    const double *face[MOST_FACE_CORNERS];
    const long known = r->vertices.count / 3;
    int count = 0;
    while (*(text += strspn(text, " \t\r\n")) && *text != '#') {
        long number = strtol(text, NULL, 10);
        if (!number || labs(number) > known) return "this face names a vertex that no line before it has";
        if (count == MOST_FACE_CORNERS) return "a face may have 1000 corners";
        face[count++] = r->vertices.items + 3 * (number > 0 ? number - 1 : known + number);
        text += strcspn(text, " \t\r\n");
    }
    if (count < 3) return "a face needs three corners or more";
    add_face(r, face, count);
    return NULL;
}

static const char *read_obj_line(Reader *r, char *line) {
    if (starts_with_word(line, "v")) return read_point(r, line + 1, &r->vertices);
    return starts_with_word(line, "f") ? read_face(r, line + 1) : NULL;
}

/* A carriage return alone ends a line too. Moves `rest` past the first line, or to NULL after the last. */
static char *cut_line(char **rest) {
    char *line = strsep(rest, "\r");
    if (*rest && (!**rest || **rest == '\n')) *rest = NULL;
    return line;
}

static const char *read_lines(Reader *r, const char *(*read_line)(Reader *, char *)) {
    const char *complaint = NULL;
    char *line = NULL;
    size_t capacity = 0;
    rewind(r->file);
    while (!complaint && getline(&line, &capacity, r->file) > 0)
        for (char *next = line; next && !complaint;) {
            char *part = cut_line(&next);
            r->line++;
            complaint = read_line(r, part + strspn(part, " \t\xef\xbb\xbf"));
            if (element_count(r->mesh) > MOST_TRIANGLES) complaint = TOO_LARGE;
        }
    free(line);
    if (!complaint && r->is_open) return "the file ends here with no 'endsolid', so it is cut short";
    if (!complaint) r->line = 0;
    return complaint;
}

/* A binary file's header may begin with "solid" too, but its count of triangles has a zero byte. */
static const char *read_stl(Reader *r, int64_t size) {
    unsigned char header[STL_HEADER] = {0};
    bool has_header = fread(header, STL_HEADER, 1, r->file) == 1;
    int64_t count = little_endian(header + STL_HEADER - 4);
    if (!has_header || header[STL_HEADER - 1]) return read_lines(r, read_stl_line);
    if (size >= STL_HEADER + count * STL_TRIANGLE) return read_binary(r, (int)count);
    return arena_format(r->arena,
                        "it is cut short, or is no STL: its header counts %lld triangles, and it holds %lld",
                        (long long)count, (long long)(size - STL_HEADER) / STL_TRIANGLE);
}

static const char *read_file(Reader *r) {
    struct stat status;
    if (fstat(fileno(r->file), &status) || !S_ISREG(status.st_mode)) return "it is not a plain file";
    if (!status.st_size) return "it is empty";
    if (status.st_size > (int64_t)MOST_TRIANGLES * MOST_BYTES_A_TRIANGLE) return TOO_LARGE;
    bool is_obj = !strcasecmp(strrchr(r->path, '.'), ".obj");
    const char *complaint = is_obj ? read_lines(r, read_obj_line) : read_stl(r, status.st_size);
    if (complaint || r->mesh->corners.count) return complaint;
    return is_obj ? "it has no faces, so it is no OBJ mesh" : "it has no triangles, so it is no STL mesh";
}

const char *read_mesh(Arena *arena, const char *path, Mesh *mesh) {
    *mesh = (Mesh){.dimension = 3};
    Reader reader = {.arena = arena, .path = path, .file = fopen(path, "rb"), .mesh = mesh};
    const char *complaint = reader.file ? read_file(&reader) : strerror(errno);
    if (reader.file) fclose(reader.file);
    return complaint ? complaint_at(&reader, complaint) : NULL;
}
