/* A run's folder. A ledger in it lists every file that a run has written there, and nothing else is ever
 * replaced or removed. Only fs_open_folder is collective. Any rank may ask for a path or note a fault, but
 * only rank 0 does the rest. */
#pragma once
#include "runtime/comm/base.h"

#include <stdio.h>

typedef struct {
    const char *out;     /* NULL for the checkpoint's folder, or else a new one named after `stem` */
    const char *restart; /* the checkpoint, or NULL */
    const char *stem;
    bool overwrite;
} fs_destination;

typedef struct {
    fs_text path;
    FILE *ledger;
    fs_text write_fault; /* the first on this rank */
} fs_folder;

void fs_open_folder(fs_folder *folder, const fs_destination *destination);
void fs_close_folder(fs_folder *folder);
fs_text fs_path(const fs_folder *folder, const char *name);
fs_text fs_hidden_path(const fs_folder *folder, const char *name);
fs_text fs_begin_file(fs_folder *folder, const char *name); /* where to write it */
bool fs_in_ledger(const fs_folder *folder, const char *name);
void fs_note_write_fault(fs_folder *folder, const char *name, const char *cause);
