/* A run's folder. A ledger in it lists every file that a run has written there, and nothing else is ever
 * replaced or removed. */
#include "runtime/run/run.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const char LEDGER[] = ".fluxsmith-files";

fs_text fs_path(const fs_run *run, const char *name) { return fs_format("%s/%s", run->folder.text, name); }
fs_text fs_hidden_path(const fs_run *run, const char *name) {
    return fs_format("%s/.%s.part", run->folder.text, name);
}

static bool is_output_name(const char *name) {
    static const char *const patterns[] = {
        "final.h5",    "final.csv",    "last_good.h5", "checkpoint.h5",
        "history.csv", "summary.json", "series.xdmf",  "snapshot_[0-9][0-9][0-9][0-9][0-9]*.h5"};
    for (size_t n = 0; n < sizeof patterns / sizeof *patterns; n++)
        if (!fnmatch(patterns[n], name, 0)) return true;
    return false;
}

static bool in_ledger(const fs_run *run, const char *name) {
    if (!run->ledger) return false;
    rewind(run->ledger);
    for (char line[256]; fgets(line, sizeof line, run->ledger);)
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

static fs_text fresh_folder(const fs_run *run) {
    const cJSON *manifest = run->options.manifest;
    fs_text stem = fs_format("runs/%s-%s-%lld", json_string(manifest, "case"),
                             json_string(manifest, "scheme"), (long long)run->options.cells[0]);
    fs_text path = stem;
    make_parents(path);
    for (int n = 2; mkdir(path.text, 0777) && errno == EEXIST; n++) path = fs_format("%s.%d", stem.text, n);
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
static fs_text survey(const fs_run *run, bool may_replace, bool clear) {
    fs_text complaint = {""};
    DIR *folder = opendir(run->folder.text);
    for (struct dirent *entry; folder && (entry = readdir(folder));) {
        if (!is_output_name(entry->d_name)) continue;
        bool is_start = run->options.restart && !strcmp(entry->d_name, "checkpoint.h5") && may_replace &&
                        !run->options.overwrite;
        if (!is_start && !in_ledger(run, entry->d_name))
            complaint =
                fs_format("%s is in the way, and no run wrote it here; move it, or choose another --out",
                          fs_path(run, entry->d_name).text);
        else if (!may_replace && !complaint.text[0])
            complaint =
                fs_format("%s holds an earlier run; add --overwrite to replace it, or choose another --out",
                          run->folder.text);
        else if (clear)
            unlink(fs_path(run, entry->d_name).text);
    }
    if (folder) closedir(folder);
    return complaint;
}

static void enter_in_ledger(fs_run *run, const char *name) {
    if (fseek(run->ledger, 0, SEEK_END) || fprintf(run->ledger, "%s\n", name) < 0 || fflush(run->ledger))
        fs_note_write_fault(run, name, strerror(errno));
}

static fs_text claim_folder(fs_run *run) {
    const fs_options *options = &run->options;
    fs_text source = folder_of(options->restart ? options->restart : "");
    run->folder = options->out       ? fs_format("%s", options->out)
                  : options->restart ? source
                                     : fresh_folder(run);
    make_parents(fs_path(run, ""));
    run->ledger = *run->folder.text ? fopen(fs_path(run, LEDGER).text, "a+e") : NULL;
    if (!run->ledger)
        return fs_format("cannot write in the folder '%s': %s", run->folder.text, strerror(errno));
    if (flock(fileno(run->ledger), LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
        return fs_format("another run is writing in %s", run->folder.text);
    bool continues = options->restart && same_folder(source.text, run->folder.text);
    fs_text complaint = survey(run, continues || options->overwrite, false);
    if (complaint.text[0]) return complaint;
    if (!continues) {
        survey(run, true, true);
        if (ftruncate(fileno(run->ledger), 0))
            return fs_format("cannot write in %s: %s", run->folder.text, strerror(errno));
    } else if (!in_ledger(run, "checkpoint.h5")) {
        enter_in_ledger(run, "checkpoint.h5");
    }
    return complaint;
}

void fs_open_folder(fs_run *run) {
    fs_text complaint = fs_rank() ? (fs_text){""} : claim_folder(run);
    fs_fail_if(FS_EXIT_BAD_INPUT, complaint.text[0] ? complaint.text : NULL);
    fs_broadcast(&run->folder, sizeof run->folder, 0);
}

fs_text fs_begin_file(fs_run *run, const char *name) {
    struct stat status;
    if (fs_rank()) return fs_hidden_path(run, name);
    if (lstat(fs_path(run, name).text, &status))
        enter_in_ledger(run, name);
    else if (!in_ledger(run, name))
        fs_note_write_fault(run, name, "a file is in the way, and this run did not write it");
    unlink(fs_hidden_path(run, name).text);
    return fs_hidden_path(run, name);
}

void fs_discard_file(const fs_run *run, const char *name) {
    if (in_ledger(run, name)) unlink(fs_path(run, name).text);
}
