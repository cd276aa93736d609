/* What a writer of files is given. It changes the folder; of the grid, only ghosts and buffers. */
#pragma once
#include "runtime/grid/pieces.h"
#include "runtime/io/writing.h"
#include "support/manifest.h"

typedef struct {
    double time;
    int64_t step, next_snapshot;
} fs_moment;

typedef struct {
    fs_folder *folder;
    fs_grid *grid;
    const Manifest *manifest;
    const fs_moment *now;
} fs_output;
