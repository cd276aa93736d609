#include "runtime/io/earlier.h"

#include "runtime/io/history.h"
#include "support/files.h"
#include "support/hdf_read.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

double fs_time_of_file(const fs_folder *folder, const char *name) {
    fs_text complaint;
    hid_t file = fs_hdf_open(fs_path(folder, name).text, complaint.text, sizeof complaint.text);
    if (file < 0) return NAN;
    double time = fs_hdf_get_number(file, "time");
    H5Fclose(file);
    return time;
}

static bool starts_with(const char *name, const char *start) { return !strncmp(name, start, strlen(start)); }

static bool would_be_replaced(const fs_output *output, const char *name) {
    if (starts_with(name, "final.") || starts_with(name, "surface.") || !strcmp(name, "last_good.h5"))
        return true;
    if (starts_with(name, "snapshot_") &&
        strtoll(name + strlen("snapshot_"), NULL, 10) >= output->now->next_snapshot)
        return true;
    if (!strcmp(name, "history.csv")) return fs_history_goes_past(output->folder, output->now->step);
    return strstr(name, ".h5") && fs_time_of_file(output->folder, name) > output->now->time;
}

static fs_text new_shelf(const fs_folder *folder) {
    fs_text name = fs_format("earlier_1");
    for (int n = 2; mkdir(fs_path(folder, name.text).text, 0777) && errno == EEXIST; n++)
        name = fs_format("earlier_%d", n);
    return name;
}

/* The history stays too, since its first rows go on. */
static void set_aside(fs_folder *folder, const char *shelf, const char *name) {
    fs_text from = fs_path(folder, name);
    fs_text to = fs_format("%s/%s", shelf, name);
    bool failed = strcmp(name, "history.csv") ? rename(from.text, fs_path(folder, to.text).text) != 0
                                              : !file_copy(from.text, fs_path(folder, to.text).text);
    if (failed) fs_note_write_fault(folder, to.text, strerror(errno));
}

void fs_set_aside_earlier(const fs_output *output) {
    if (fs_rank()) return;
    Arena arena = {0};
    fs_text shelf = {""};
    Strings names = folder_list(&arena, output->folder->path.text);
    EACH (name, names) {
        if (!fs_in_ledger(output->folder, *name) || !would_be_replaced(output, *name)) continue;
        if (!shelf.text[0]) shelf = new_shelf(output->folder);
        set_aside(output->folder, shelf.text, *name);
    }
    arena_free(&arena);
}
