/* The state of one run, and the modules that act on it. main.c owns it; all functions that take it are
 * collective unless they say otherwise. */
#pragma once
#include "runtime/comm/comm.h"
#include "runtime/device/device.h"
#include "support/json.h"
#include "support/partition.h"

#include <stdio.h>

enum { FS_DIRECTIONS = 27 };

/* A short text by value, so that nobody has to free it. */
typedef struct {
    char text[4608];
} fs_text;

/* support.c */
fs_text fs_format(const char *format, ...) __attribute__((format(printf, 1, 2)));
void *fs_alloc(size_t count, size_t size); /* zeroed; ends the run rather than fail */
double fs_seconds(void);
double fs_number_in(const char *path, const char *label); /* after the label; infinite if there is none */

typedef struct {
    cJSON *manifest;
    const char *out, *restart;
    int threads;
    bool quiet, overwrite;
    int64_t cells[3];
    double low[3], high[3];
    double cfl, dt, output_every;           /* 0 when not used */
    double t_end, steps, wall_time, max_dt; /* infinite when not used */
    int64_t checkpoint_every, history_every;
    bool direct_halos;
    const char *overlap; /* "on", "off", or NULL to choose */
} fs_options;

typedef struct {
    char *memory;
    int slides;
    char *host_copy; /* for output, when the device is not the host */
} fs_storage;

typedef struct {
    int rank, block; /* rank -1: none, and the block fills those ghosts itself */
} fs_neighbor;

typedef struct {
    fs_buffer outgoing, incoming;
} fs_link;

typedef struct {
    int64_t first[3], cells[3];
    fs_neighbor neighbors[FS_DIRECTIONS]; /* (x + 1) + 3 (y + 1) + 9 (z + 1) */
    fs_storage *storage;                  /* each field's, then each field's spare */
    fs_link (*links)[FS_DIRECTIONS];      /* of each field */
    fs_scratch scratch;
    double *reduced;
} fs_block;

/* A part of a block that is small enough to buffer for input and output. */
typedef struct {
    fs_block *block;
    fs_box box;
} fs_piece;

struct fs_run {
    const fs_solver *solver;
    fs_options options;
    fs_partition partition;
    int block_count;
    fs_block *blocks;
    bool *ghosts_fresh; /* of each field */
    int piece_count;
    fs_piece *pieces;
    double *piece_values; /* room for two pieces */
    double *scalars;

    double time;
    int64_t step, first_step;
    int64_t redone_steps, shortened_steps;
    int64_t next_snapshot;
    double started, stepping_seconds, last_progress, first_time;

    fs_text folder, write_fault;
    fs_text restart_doubt; /* a warning that the checkpoint may be of other physics */
    cJSON *shown;          /* the warnings that have been printed */
    FILE *ledger, *history;
    cJSON *series; /* the snapshots so far, each with its `file` and `time` */
};

static inline int64_t fs_box_cells(fs_box box) {
    return (box.high[0] - box.low[0]) * (box.high[1] - box.low[1]) * (box.high[2] - box.low[2]);
}

/* options.c */
fs_options fs_read_options(const fs_solver *solver, int argc, char **argv);

/* program.c: the generated program, by name. None is collective but fs_call. */
double *fs_scalar(const fs_run *run, const char *name);
int fs_find_field(const fs_run *run, const char *name);
const fs_kernel *fs_find_sample(const fs_run *run, const char *kind, const char *name);
bool fs_call(fs_run *run, const char *procedure); /* false if there is none */
void fs_set_constants(fs_run *run);

/* blocks.c */
void fs_create_blocks(fs_run *run);
void fs_destroy_blocks(fs_run *run);
void fs_for_blocks(fs_run *run, void (*action)(fs_run *, fs_block *, const void *), const void *context);

/* storage.c: none is collective. */
void fs_allocate_storage(const fs_run *run, fs_block *block);
void fs_free_storage(const fs_run *run, fs_block *block);
fs_layout fs_field_layout(const fs_run *run, const fs_block *block, int field);
fs_view fs_field_view(const fs_run *run, const fs_block *block, int field);
fs_view fs_host_view(const fs_run *run, const fs_block *block, int field);
void fs_copy_to_host(const fs_run *run, int field);
void fs_copy_from_host(const fs_run *run, int field);
void fs_prepare_update(const fs_run *run, fs_block *block, int field);
fs_view fs_update_view(const fs_run *run, const fs_block *block, int field);
void fs_finish_update(const fs_run *run, fs_block *block, int field);

/* halo.c: between the two calls, ghosts that come from other ranks are still on their way. */
void fs_start_ghosts(fs_run *run, int field);
void fs_finish_ghosts(fs_run *run, int field);

/* launch.c: not collective. */
fs_launch fs_new_launch(const fs_run *run, fs_block *block, fs_box box);

/* sample.c: after fs_prepare_samples, the others are not collective. Values are packed with x fastest. */
void fs_prepare_samples(fs_run *run);
void fs_sample(const fs_run *run, const fs_kernel *kernel, const fs_piece *piece, double *values);
void fs_get_component(const fs_run *run, int field, int component, const fs_piece *piece, double *values);
void fs_put_component(const fs_run *run, int field, int component, const fs_piece *piece,
                      const double *values);
void fs_piece_cell(const fs_piece *piece, int64_t n, int64_t cell[3]);
int64_t fs_cell_number(const fs_run *run, const int64_t cell[3]);
double fs_coordinate(const fs_run *run, int d, double index);

/* diagnose.c */
fs_text fs_describe_fault(fs_run *run);
cJSON *fs_measure_errors(fs_run *run);

/* folder.c: only fs_open_folder is collective. Any rank may ask for a path, but only rank 0 does the rest. */
void fs_open_folder(fs_run *run);
fs_text fs_path(const fs_run *run, const char *name);
fs_text fs_begin_file(fs_run *run, const char *name); /* where to write it */
fs_text fs_hidden_path(const fs_run *run, const char *name);
void fs_discard_file(const fs_run *run, const char *name);

/* writing.c: only fs_agree_on_writes is collective. It ends the run if any rank has noted a fault. */
void fs_note_write_fault(fs_run *run, const char *name, const char *cause);
void fs_agree_on_writes(fs_run *run);
int fs_write_all(int descriptor, const void *bytes, size_t length, int64_t place); /* 0, or -1 and errno */
int fs_flush_to_disk(int descriptor);                                              /* likewise */
void fs_commit_file(fs_run *run, const char *name, bool durable);
FILE *fs_begin_text(fs_run *run, const char *name);
void fs_commit_text(fs_run *run, const char *name, FILE *stream);
void fs_write_json(fs_run *run, const char *name, const cJSON *json);

/* snapshot.c, series.c, checkpoint.c, import.c, history.c, report.c */
void fs_write_snapshot(fs_run *run, const char *name);
void fs_write_profile(fs_run *run, const char *snapshot, const char *name);
fs_text fs_snapshot_name(int64_t number);
void fs_extend_series(fs_run *run, const char *name);
void fs_resume_series(fs_run *run);
void fs_write_checkpoint(fs_run *run);
void fs_read_checkpoint(fs_run *run);
void fs_import_snapshot(fs_run *run, const cJSON *source);
void fs_open_history(fs_run *run);
void fs_record_history(fs_run *run);
void fs_flush_history(fs_run *run);
void fs_report_progress(fs_run *run, bool last);
cJSON *fs_raised_messages(const fs_run *run, const char *kind); /* by the names of their scalars */
void fs_show_warnings(fs_run *run);                             /* each once */
void fs_write_summary(fs_run *run, const char *status, const char *message);

/* loop.c */
void fs_catch_signals(void);
int fs_simulate(fs_run *run); /* returns the exit status */
