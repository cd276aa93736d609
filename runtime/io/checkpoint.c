/* checkpoint.h5: the persistent fields as /FIELD/COMPONENT, and a JSON `record` of everything else. A
 * checksum covers both, and does not depend on how the grid was cut. */
#include "runtime/io/hdf.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int field, component;
    uint64_t checksum;
} Cursor;

static uint64_t scramble(uint64_t bits) {
    for (int round = 0; round < 2; round++) bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93u;
    return bits ^ bits >> 32;
}

static uint64_t checksum_of_text(const char *text) {
    uint64_t sum = 1;
    while (*text) sum = scramble(sum + (unsigned char)*text++);
    return sum;
}

static fs_text dataset_name(const fs_run *run, const Cursor *cursor) {
    return fs_format("%s/%d", run->solver->fields[cursor->field].name, cursor->component);
}

static void add_to_checksum(const fs_run *run, const fs_piece *piece, const double *values, Cursor *cursor) {
    uint64_t salt = checksum_of_text(dataset_name(run, cursor).text);
    int64_t width = piece->box.high[0] - piece->box.low[0], cell[3];
    for (int64_t row = 0; row < fs_box_cells(piece->box); row += width) {
        fs_piece_cell(piece, row, cell);
        uint64_t number = (uint64_t)fs_cell_number(run, cell), bits;
        for (int64_t i = 0; i < width; i++) {
            memcpy(&bits, &values[row + i], sizeof bits);
            cursor->checksum ^= scramble(bits + scramble(salt + number++));
        }
    }
}

/* Moves to the next persistent component; start with component -1. */
static bool advance(const fs_run *run, Cursor *cursor) {
    for (cursor->component++; cursor->field < run->solver->field_count;
         cursor->field++, cursor->component = 0) {
        const fs_field *field = &run->solver->fields[cursor->field];
        if (field->persistent && cursor->component < field->components) return true;
    }
    return false;
}

static void produce_component(const fs_run *run, const fs_piece *piece, double *values, void *context) {
    Cursor *cursor = context;
    fs_get_component(run, cursor->field, cursor->component, piece, values);
    add_to_checksum(run, piece, values, cursor);
}

static fs_text seal(const Cursor *cursor, const char *record) {
    return fs_format("%016llx",
                     (unsigned long long)(fs_all_xor(cursor->checksum) ^ checksum_of_text(record)));
}

/* What a restart may not change, as texts by name. */
static cJSON *identity_of(const fs_run *run) {
    const fs_options *options = &run->options;
    cJSON *identity = cJSON_CreateObject();
    fs_text cells = {""}, domain = {""};
    for (int d = 0; d < run->solver->dimension; d++) {
        cells = fs_format("%s%s%lld", cells.text, d ? "x" : "", (long long)options->cells[d]);
        domain =
            fs_format("%s%s[%.14g, %.14g]", domain.text, d ? " x " : "", options->low[d], options->high[d]);
    }
    const cJSON *item;
    cJSON_ArrayForEach (item, json_get(options->manifest, "identity"))
        json_set(identity, item->string, cJSON_Duplicate(item, 1));
    cJSON_ArrayForEach (item, json_get(options->manifest, "values"))
        json_set(identity, item->string, cJSON_CreateString(fs_format("%.14g", item->valuedouble).text));
    json_set(identity, "cells", cJSON_CreateString(cells.text));
    json_set(identity, "domain", cJSON_CreateString(domain.text));
    json_set(identity, "precision", cJSON_CreateString(json_string(options->manifest, "precision")));
    return identity;
}

static char *make_record(const fs_run *run) {
    cJSON *record = cJSON_CreateObject(), *scalars = cJSON_AddObjectToObject(record, "scalars");
    /* As hexadecimal floats, which are exact and can be infinite. */
    for (int n = 0; n < run->solver->scalar_count; n++)
        cJSON_AddStringToObject(scalars, run->solver->scalars[n], fs_format("%a", run->scalars[n]).text);
    cJSON_AddItemToObject(record, "identity", identity_of(run));
    const cJSON *manifest = run->options.manifest;
    cJSON_AddItemToObject(record, "fingerprints", cJSON_Duplicate(json_get(manifest, "fingerprints"), 1));
    cJSON_AddStringToObject(record, "library", json_string(manifest, "library"));
    cJSON_AddNumberToObject(record, "time", run->time);
    cJSON_AddNumberToObject(record, "step", (double)run->step);
    cJSON_AddNumberToObject(record, "redone_steps", (double)run->redone_steps);
    cJSON_AddNumberToObject(record, "shortened_steps", (double)run->shortened_steps);
    cJSON_AddNumberToObject(record, "next_snapshot", (double)run->next_snapshot);
    char *text = json_print(record);
    cJSON_Delete(record);
    return text;
}

void fs_write_checkpoint(fs_run *run) {
    fs_flush_history(run);
    /* The checksum covers the scalars, and MPI does not promise all ranks the same sums. */
    fs_broadcast(run->scalars, run->solver->scalar_count * (int)sizeof(double), 0);
    fs_hdf file = fs_hdf_create(run, "checkpoint.h5");
    Cursor cursor = {.component = -1};
    while (advance(run, &cursor)) {
        if (!cursor.component) fs_copy_to_host(run, cursor.field);
        fs_hdf_put_grid(&file, dataset_name(run, &cursor).text, produce_component, &cursor);
    }
    char *record = make_record(run);
    fs_hdf_put_text(&file, "record", record);
    fs_hdf_put_text(&file, "checksum", seal(&cursor, record).text);
    free(record);
    fs_hdf_commit(&file, true);
}

/* Facts that only one side knows belong to another release, or to a part that is named as differing anyway.
 */
static fs_text changed_facts(const fs_run *run, const cJSON *stored) {
    cJSON *identity = identity_of(run), *fact;
    fs_text differences = {""};
    cJSON_ArrayForEach (fact, identity) {
        const char *there = json_string(stored, fact->string);
        if (*there && strcmp(there, fact->valuestring) != 0)
            differences = fs_format("%s\n  %s: %s in the checkpoint, but %s in this run", differences.text,
                                    fact->string, there, fact->valuestring);
    }
    cJSON_Delete(identity);
    return differences;
}

static fs_text changed_formulas(const fs_run *run, const cJSON *stored) {
    fs_text differences = {""};
    const cJSON *formula;
    cJSON_ArrayForEach (formula, json_get(run->options.manifest, "fingerprints"))
        if (strcmp(json_string(stored, formula->string), formula->valuestring) != 0)
            differences = fs_format("%s\n  %s has changed", differences.text, formula->string);
    return differences;
}

static bool has_same_texts(const fs_run *run, hid_t file) {
    const cJSON *manifest = run->options.manifest;
    char *case_text = fs_hdf_get_text(file, "case");
    char *scheme_text = fs_hdf_get_text(file, "scheme");
    char *loaded_text = fs_hdf_get_text(file, "loaded");
    cJSON *loaded = cJSON_Parse(loaded_text);
    bool same = case_text && !strcmp(case_text, json_string(manifest, "case_text")) && scheme_text &&
                !strcmp(scheme_text, json_string(manifest, "scheme_text")) &&
                cJSON_Compare(loaded, json_get(manifest, "loaded"), true);
    cJSON_Delete(loaded);
    free(loaded_text);
    free(scheme_text);
    free(case_text);
    return same;
}

/* Another release traces the same physics to other formulas, so for its checkpoints only the texts can tell.
 */
static void check_identity(fs_run *run, hid_t file, const cJSON *record) {
    bool comparable = !strcmp(json_string(record, "library"), json_string(run->options.manifest, "library"));
    fs_text facts = changed_facts(run, json_get(record, "identity"));
    fs_text formulas = changed_formulas(run, json_get(record, "fingerprints"));
    if (facts.text[0] || (comparable && formulas.text[0]))
        fs_fail(FS_EXIT_BAD_INPUT, "%s does not match this run:%s%s", run->options.restart, facts.text,
                comparable ? formulas.text : "");
    if (!formulas.text[0] || has_same_texts(run, file)) return;
    run->restart_doubt =
        fs_format("%s is from another release, and the case or scheme has been edited since; whether that "
                  "changed a boundary or a formula cannot be checked",
                  run->options.restart);
    if (!fs_rank()) fprintf(stderr, "fluxsmith: warning: %s\n", run->restart_doubt.text);
}

static void read_fields(fs_run *run, hid_t file, const char *record) {
    Cursor cursor = {.component = -1};
    bool whole = true;
    while (advance(run, &cursor)) {
        if (!cursor.component) fs_copy_to_host(run, cursor.field);
        for (const fs_piece *piece = run->pieces; whole && piece < run->pieces + run->piece_count; piece++) {
            whole = fs_hdf_get_box(file, dataset_name(run, &cursor).text, run->solver->dimension,
                                   fs_global_box(piece), run->piece_values);
            fs_put_component(run, cursor.field, cursor.component, piece, run->piece_values);
            add_to_checksum(run, piece, run->piece_values, &cursor);
        }
        if (cursor.component + 1 == run->solver->fields[cursor.field].components)
            fs_copy_from_host(run, cursor.field);
    }
    fs_text found = seal(&cursor, record);
    char *stored = fs_hdf_get_text(file, "checksum");
    fs_text complaint = fs_format("%s is corrupt: it records the checksum %s, but its contents give %s",
                                  run->options.restart, stored ? stored : "(none)", found.text);
    fs_fail_if(FS_EXIT_BAD_INPUT, whole && stored && !strcmp(stored, found.text) ? NULL : complaint.text);
    free(stored);
}

void fs_read_checkpoint(fs_run *run) {
    const char *path = run->options.restart;
    fs_text complaint;
    hid_t file = fs_hdf_open(path, complaint.text, sizeof complaint.text);
    fs_fail_if(FS_EXIT_BAD_INPUT, file < 0 ? complaint.text : NULL);
    char *text = fs_hdf_get_text(file, "record");
    cJSON *record = cJSON_Parse(text);
    complaint = fs_format(
        "%s is corrupt, or is no checkpoint; to start from a snapshot, use initial = snapshot(...)", path);
    fs_fail_if(FS_EXIT_BAD_INPUT, record ? NULL : complaint.text);
    check_identity(run, file, record);
    read_fields(run, file, text ? text : "");
    for (int n = 0; n < run->solver->scalar_count; n++)
        run->scalars[n] = strtod(json_string(json_get(record, "scalars"), run->solver->scalars[n]), NULL);
    run->time = json_number(record, "time", 0);
    run->step = (int64_t)json_number(record, "step", 0);
    run->redone_steps = (int64_t)json_number(record, "redone_steps", 0);
    run->shortened_steps = (int64_t)json_number(record, "shortened_steps", 0);
    run->next_snapshot = (int64_t)json_number(record, "next_snapshot", 0);
    cJSON_Delete(record);
    free(text);
    H5Fclose(file);
}
