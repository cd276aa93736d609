/* A solver's settings: its manifest, as changed by the command line. */
#pragma once
#include "runtime/grid/blocks.h"
#include "runtime/io/folder.h"

typedef struct {
    Arena arena;
    Manifest manifest;
    fs_destination destination;
    const char *data; /* the file of the case's numbers, or NULL */
    int threads;
    fs_overlap overlap;
    bool quiet, direct_halos;
    double output_every;            /* 0 when not used */
    double t_end, steps, wall_time; /* infinite when not used */
    int64_t checkpoint_every, history_every;
    bool is_steady;
} fs_options;

/* Collective; ends the run on bad input, or after --help. */
void fs_read_options(fs_options *options, int argc, char **argv);
void fs_free_options(fs_options *options);
