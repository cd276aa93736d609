/* Other programs, and the file system. Failures end the command unless a result says otherwise. */
#pragma once
#include "driver/shell/options.h"

typedef struct {
    Strings words;
    const char *folder; /* to run in */
    Text *output;       /* takes standard output, */
    bool with_errors;   /* and standard error too */
    int stop_signal;    /* what it is sent when the driver is told to stop; 0 to share the driver's fate */
} Process;

enum { NOT_FOUND = 127 };

/* Returns the exit status, or 128 plus a signal. */
int run_process(Context *context, Process process);

/* A list of words, from arguments that end in NULL. */
Strings words_of(Context *context, ...);
#define WORDS(context, ...) words_of(context, __VA_ARGS__, NULL)

/* The output of a shell command without its last line end, or NULL if it fails. */
const char *shell_output(Context *context, const char *command);
const char *shell_quote(Context *context, const char *word);

bool path_exists(const char *path);
bool is_folder(const char *path);
const char *base_name(const char *path);
const char *folder_name(Context *context, const char *path);
void make_folders(Context *context, const char *path);
void remove_tree(const char *path);

/* By a rename, so that the file appears whole. */
void write_bytes(Context *context, const char *path, const char *bytes, size_t length);
void write_text(Context *context, const char *path, const char *text);
void write_json(Context *context, const char *path, const Json *document); /* for other programs to read */
void copy_file(Context *context, const char *from, const char *to);

/* The folder for a study: --out, or else a new one named after `stem`. Refuses one that holds any of
 * `products` unless --overwrite is given. */
const char *results_folder(Context *context, const char *stem, const char *products);
