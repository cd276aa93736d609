/* Sets `fs_data`. */
#pragma once

/* From a file of doubles, or with NULL from the solver itself. The device must be open. */
void fs_open_data(const char *path);
