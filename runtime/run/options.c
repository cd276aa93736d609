/* A solver's settings: its manifest, as changed by the command line. */
#include "runtime/run/run.h"
#include "support/typed.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

static const char USAGE[] =
    "usage: solver [options]\n"
    "  --cells N | NxM | NxMxK  the grid\n"
    "  --set KEY=VALUE          t_end, steps, cfl, dt, max_dt, output_every, checkpoint_every,\n"
    "                           history_every, wall_time, or a run-time value of the scheme; repeatable\n"
    "  --threads N              threads a rank\n"
    "  --halos direct|staged    whether MPI is given GPU memory; by default it is asked\n"
    "  --overlap on|off         compute while halos travel; by default on GPUs and across nodes\n"
    "  --out DIR                the run's folder\n"
    "  --overwrite              replace an earlier run in that folder\n"
    "  --restart FILE           continue from a checkpoint\n"
    "  --quiet                  no progress\n";

static void apply_override(cJSON *manifest, const char *assignment) {
    static const struct {
        const char *key;
        bool whole, may_be_zero;
    } known[] = {
        {"t_end", false, true},         {"steps", true, true},          {"cfl", false, false},
        {"dt", false, false},           {"output_every", false, false}, {"checkpoint_every", true, false},
        {"history_every", true, false}, {"wall_time", false, false},    {"max_dt", false, false}};
    Span name, text;
    if (!typed_setting(assignment, &name, &text))
        fs_fail(FS_EXIT_BAD_INPUT, "--set %s: expected KEY=VALUE", assignment);
    fs_text key = fs_format("%.*s", name.length, name.start);
    double value = strcmp(key.text, "wall_time") ? typed_number(text.start) : typed_seconds(text.start);
    cJSON *table = json_get(manifest, "values");
    bool whole = false, may_be_zero = true, found = json_get(table, key.text) != NULL;
    for (size_t n = 0; n < sizeof known / sizeof *known; n++) {
        if (strcmp(known[n].key, key.text) != 0) continue;
        table = json_get(manifest, "settings");
        whole = known[n].whole, may_be_zero = known[n].may_be_zero, found = true;
    }
    if (!found)
        fs_fail(FS_EXIT_BAD_INPUT,
                "--set %s: '%s' is not a run-time value of this solver; see --help, or give it to 'fluxsmith "
                "build'",
                assignment, key.text);
    if (!(value > 0 || (value == 0 && may_be_zero)) || (whole && (value != floor(value) || value > 0x1p53)))
        fs_fail(FS_EXIT_BAD_INPUT, "--set %s: '%s' must be a %s%s", assignment, key.text,
                whole ? "whole number" : "number", may_be_zero ? ", at least 0" : " above 0");
    if (!strcmp(key.text, "cfl")) cJSON_DeleteItemFromObjectCaseSensitive(table, "dt");
    if (!strcmp(key.text, "dt")) cJSON_DeleteItemFromObjectCaseSensitive(table, "cfl");
    json_set(table, key.text, cJSON_CreateNumber(value));
    cJSON_AddItemToArray(json_get(manifest, "overrides"), cJSON_CreateString(assignment));
}

static void read_manifest(fs_options *options, const char *path) {
    cJSON *manifest = options->manifest = path ? json_read(path) : cJSON_Parse(fs_built_in_manifest);
    fs_fail_if(FS_EXIT_FAILURE,
               manifest ? NULL
                        : fs_format("cannot read the manifest %s", path ? path : "of this solver").text);
    for (int d = 0; d < 3; d++) {
        const cJSON *cells = cJSON_GetArrayItem(json_get(manifest, "cells"), d);
        const cJSON *span = cJSON_GetArrayItem(json_get(manifest, "domain"), d);
        options->cells[d] = cells ? (int64_t)cells->valuedouble : 1;
        options->low[d] = span ? span->child->valuedouble : 0;
        options->high[d] = span ? span->child->next->valuedouble : 1;
    }
}

static void read_settings(fs_options *options, int dimension) {
    const cJSON *settings = json_get(options->manifest, "settings");
    options->cfl = json_number(settings, "cfl", 0);
    options->dt = json_number(settings, "dt", 0);
    options->max_dt = json_number(settings, "max_dt", INFINITY);
    if (options->dt > 0 && isfinite(options->max_dt))
        fs_fail(FS_EXIT_BAD_INPUT, "'max_dt' has no effect with the fixed step 'dt'; give only one");
    options->output_every = json_number(settings, "output_every", 0);
    options->t_end = json_number(settings, "t_end", INFINITY);
    options->steps = json_number(settings, "steps", INFINITY);
    options->wall_time = json_number(settings, "wall_time", INFINITY);
    options->checkpoint_every = (int64_t)json_number(settings, "checkpoint_every", 0);
    options->history_every = (int64_t)json_number(settings, "history_every", dimension == 1 ? 1 : 10);
    if (options->output_every > 0 && fmin(options->t_end / options->output_every, options->steps) > 1e5 &&
        isfinite(options->t_end))
        fs_fail(FS_EXIT_BAD_INPUT, "output_every = %g would write %.3g snapshots; the limit is 100000",
                options->output_every, options->t_end / options->output_every);
}

static void apply_option(fs_options *options, const fs_solver *solver, int option, const char *value) {
    switch (option) {
    case 'c': {
        const char *complaint = fs_parse_cells(value, solver->dimension, options->cells);
        if (complaint) fs_fail(FS_EXIT_BAD_INPUT, "--cells %s: %s", value, complaint);
        break;
    }
    case 't': {
        double threads = typed_number(value);
        if (!(threads >= 1 && threads <= FS_MAX_THREADS) || threads != floor(threads))
            fs_fail(FS_EXIT_BAD_INPUT, "--threads %s: must be a whole number from 1 to %d", value,
                    FS_MAX_THREADS);
        if (threads > 1 && !fs_device_is_host)
            fs_fail(FS_EXIT_BAD_INPUT, "--threads has no effect on a GPU; use one rank a GPU");
        options->threads = (int)threads;
        break;
    }
    case 'H':
        options->direct_halos = !strcmp(value, "direct");
        if (fs_device_is_host) fs_fail(FS_EXIT_BAD_INPUT, "--halos has no effect without --backend cuda");
        if (!options->direct_halos && strcmp(value, "staged") != 0)
            fs_fail(FS_EXIT_BAD_INPUT, "--halos %s: must be direct or staged", value);
        break;
    case 'O':
        options->overlap = value;
        if (strcmp(value, "on") != 0 && strcmp(value, "off") != 0)
            fs_fail(FS_EXIT_BAD_INPUT, "--overlap %s: must be on or off", value);
        if (fs_ranks() == 1) fs_fail(FS_EXIT_BAD_INPUT, "--overlap has no effect on one rank");
        break;
    case 's': apply_override(options->manifest, value); break;
    case 'o': options->out = value; break;
    case 'r': options->restart = value; break;
    case 'q': options->quiet = true; break;
    case 'w': options->overwrite = true; break;
    default: break;
    }
}

fs_options fs_read_options(const fs_solver *solver, int argc, char **argv) {
    static const struct option known[] = {{"cells", 1, 0, 'c'},
                                          {"set", 1, 0, 's'},
                                          {"threads", 1, 0, 't'},
                                          {"halos", 1, 0, 'H'},
                                          {"out", 1, 0, 'o'},
                                          {"restart", 1, 0, 'r'},
                                          {"quiet", 0, 0, 'q'},
                                          {"overwrite", 0, 0, 'w'},
                                          {"overlap", 1, 0, 'O'},
                                          {"help", 0, 0, 'h'},
                                          {0}};
    fs_options options = {.direct_halos = !fs_device_is_host && fs_comm_reaches_gpus()};
    bool has_manifest = argc > 2 && !strcmp(argv[1], "--manifest");
    read_manifest(&options, has_manifest ? argv[2] : NULL);
    optind = has_manifest ? 3 : 1;
    for (int option; (option = getopt_long(argc, argv, ":", known, NULL)) != -1;) {
        if (option == '?' || option == ':')
            fs_fail(FS_EXIT_BAD_INPUT, "%s %s\n%s", option == ':' ? "no value for" : "unknown option",
                    argv[optind - 1], USAGE);
        if (option == 'h') {
            if (!fs_rank()) fputs(USAGE, stdout);
            fs_comm_stop();
            exit(0);
        }
        apply_option(&options, solver, option, optarg);
    }
    if (optind < argc) fs_fail(FS_EXIT_BAD_INPUT, "unexpected argument '%s'\n%s", argv[optind], USAGE);
    read_settings(&options, solver->dimension);
    return options;
}
