/* What a restart does with the files that the earlier run left in its folder. */
#pragma once
#include "runtime/io/output.h"

/* Moves what this run would replace into a new folder earlier_N: the files of the earlier end, and all that
 * lie ahead of the checkpoint. Not collective. */
void fs_set_aside_earlier(const fs_output *output);

/* Of a snapshot in the run's folder, or NaN. */
double fs_time_of_file(const fs_folder *folder, const char *name);
