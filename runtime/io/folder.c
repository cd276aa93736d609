#include "runtime/io/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char LEDGER[] = ".fluxsmith-files";

fs_text fs_path(const fs_folder *folder, const char *name) {
    return fs_format("%s/%s", folder->path.text, name);
}
fs_text fs_hidden_path(const fs_folder *folder, const char *name) {
    return fs_format("%s/.%s.part", folder->path.text, name);
}

void fs_note_write_fault(fs_folder *folder, const char *name, const char *cause) {
    if (!folder->write_fault.text[0])
        folder->write_fault = fs_format("cannot write %s: %s", fs_path(folder, name).text, cause);
}

static bool is_output_name(const char *name) {
    static const char *const patterns[] = {"final.h5",
                                           "final.csv",
                                           "surface.csv",
                                           "surface.vtk",
                                           "last_good.h5",
                                           "checkpoint.h5",
                                           "history.csv",
                                           "summary.json",
                                           "gradient.json",
                                           "gradient.h5",
                                           "series.xdmf",
                                           "snapshot_[0-9][0-9][0-9][0-9][0-9]*.h5",
                                           "slice_*_[0-9][0-9][0-9][0-9][0-9]*.h5"};
    for (size_t n = 0; n < sizeof patterns / sizeof *patterns; n++)
        if (!fnmatch(patterns[n], name, 0)) return true;
    return false;
}

bool fs_in_ledger(const fs_folder *folder, const char *name) {
    if (!folder->ledger) return false;
    rewind(folder->ledger);
    for (char line[256]; fgets(line, sizeof line, folder->ledger);)
        if (!strncmp(line, name, strlen(name)) && line[strlen(name)] == '\n') return true;
    return false;
}

static void make_parents(fs_text path) {
    for (char *slash = path.text; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        mkdir(path.text, 0777);
        *slash = '/';
    }
}

static fs_text fresh_folder(const char *stem) {
    fs_text path = fs_format("runs/%s", stem);
    make_parents(path);
    for (int n = 2; mkdir(path.text, 0777) && errno == EEXIST; n++) path = fs_format("runs/%s.%d", stem, n);
    return path;
}

static fs_text folder_of(const char *file) {
    const char *slash = strrchr(file, '/');
    return slash ? fs_format("%.*s", (int)(slash - file) + (slash == file), file) : fs_format(".");
}

static bool same_folder(const char *a, const char *b) {
    struct stat first, second;
    return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Looks at each file that bears an output's name; with `clear`, removes it. Returns a complaint, or "". */
static fs_text survey(const fs_folder *folder, const fs_destination *destination, bool may_replace,
                      bool clear) {
    fs_text complaint = {""};
    DIR *listing = opendir(folder->path.text);
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        if (!is_output_name(entry->d_name)) continue;
        bool is_start = destination->restart && !strcmp(entry->d_name, "checkpoint.h5") && may_replace &&
                        !destination->overwrite;
        if (!is_start && !fs_in_ledger(folder, entry->d_name))
            complaint =
                fs_format("%s is in the way, and no run wrote it here; move it, or choose another --out",
                          fs_path(folder, entry->d_name).text);
        else if (!may_replace && !complaint.text[0])
            complaint =
                fs_format("%s holds an earlier run; add --overwrite to replace it, or choose another --out",
                          folder->path.text);
        else if (clear)
            unlink(fs_path(folder, entry->d_name).text);
    }
    if (listing) closedir(listing);
    return complaint;
}

static void enter_in_ledger(fs_folder *folder, const char *name) {
    if (fseek(folder->ledger, 0, SEEK_END) || fprintf(folder->ledger, "%s\n", name) < 0 ||
        fflush(folder->ledger))
        fs_note_write_fault(folder, name, strerror(errno));
}

static fs_text claim_folder(fs_folder *folder, const fs_destination *destination) {
    fs_text source = folder_of(destination->restart ? destination->restart : "");
    folder->path = destination->out       ? fs_format("%s", destination->out)
                   : destination->restart ? source
                                          : fresh_folder(destination->stem);
    make_parents(fs_path(folder, ""));
    folder->ledger = *folder->path.text ? fopen(fs_path(folder, LEDGER).text, "a+e") : NULL;
    if (!folder->ledger)
        return fs_format("cannot write in the folder '%s': %s", folder->path.text, strerror(errno));
    if (flock(fileno(folder->ledger), LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
        return fs_format("another run is writing in %s", folder->path.text);
    bool continues = destination->restart && same_folder(source.text, folder->path.text);
    fs_text complaint = survey(folder, destination, continues || destination->overwrite, false);
    if (complaint.text[0]) return complaint;
    if (!continues) {
        survey(folder, destination, true, true);
        if (ftruncate(fileno(folder->ledger), 0))
            return fs_format("cannot write in %s: %s", folder->path.text, strerror(errno));
    } else if (!fs_in_ledger(folder, "checkpoint.h5")) {
        enter_in_ledger(folder, "checkpoint.h5");
    }
    return complaint;
}

void fs_open_folder(fs_folder *folder, const fs_destination *destination) {
    fs_text complaint = fs_rank() ? (fs_text){""} : claim_folder(folder, destination);
    fs_fail_if(FS_EXIT_BAD_INPUT, complaint.text[0] ? complaint.text : NULL);
    fs_broadcast(&folder->path, sizeof folder->path, 0);
}

void fs_close_folder(fs_folder *folder) {
    if (folder->ledger) fclose(folder->ledger);
}

fs_text fs_begin_file(fs_folder *folder, const char *name) {
    struct stat status;
    if (fs_rank()) return fs_hidden_path(folder, name);
    if (lstat(fs_path(folder, name).text, &status))
        enter_in_ledger(folder, name);
    else if (!fs_in_ledger(folder, name))
        fs_note_write_fault(folder, name, "a file is in the way, and this run did not write it");
    unlink(fs_hidden_path(folder, name).text);
    return fs_hidden_path(folder, name);
}
