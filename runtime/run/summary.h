/* A run's results, for summary.json and for standard output. */
#pragma once
#include "runtime/run/progress.h"

typedef struct {
    const char *status;
    const char *message; /* or NULL */
    const char *doubt;   /* a warning that is not the program's, or "" */
} fs_verdict;

/* Collective. The caller frees it. */
Json *fs_make_summary(const fs_output *output, const fs_options *options, const fs_pace *pace,
                      fs_verdict verdict);

void fs_print_summary(const Json *summary, const fs_folder *folder);
