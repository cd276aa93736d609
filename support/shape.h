/* The shapes that the driver, the runtime and generated code all speak of. */
#pragma once
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Cells from `low` up to, and without, `high`. */
typedef struct {
    int64_t low[3], high[3];
} fs_box;

/* Memory for one grid of values. */
typedef struct {
    const char *name;
    int components, element_bytes;
    bool persistent;       /* it lasts from step to step */
    bool derived;          /* but a restart computes it again */
    bool updated_in_place; /* some kernel writes it, and reads it at other cells */
    int halo[3];           /* the deepest that its ghosts are filled */
    bool corners;
} fs_field;

static inline int64_t fs_box_cells(fs_box box) {
    return (box.high[0] - box.low[0]) * (box.high[1] - box.low[1]) * (box.high[2] - box.low[2]);
}
