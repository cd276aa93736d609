#include "runtime/io/checkpoint.h"
#include "runtime/grid/names.h"
#include "runtime/grid/storage.h"
#include "runtime/io/hdf.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int field, component;
    uint64_t checksum;
} Cursor;

/* Format version 1 fixes this function, so it cannot be xxHash like every other. */
static uint64_t scramble(uint64_t bits) {
    for (int round = 0; round < 2; round++) bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93u;
    return bits ^ bits >> 32;
}

static uint64_t checksum_of_text(const char *text) {
    uint64_t sum = 1;
    while (*text) sum = scramble(sum + (unsigned char)*text++);
    return sum;
}

static fs_text dataset_name(const fs_grid *grid, const Cursor *cursor) {
    return fs_format("%s/%d", grid->solver->fields[cursor->field].name, cursor->component);
}

static void add_to_checksum(const fs_grid *grid, const fs_piece *piece, const double *values,
                            const char *dataset, Cursor *cursor) {
    uint64_t salt = checksum_of_text(dataset);
    int64_t width = piece->box.high[0] - piece->box.low[0], cell[3];
    for (int64_t row = 0; row < fs_box_cells(piece->box); row += width) {
        fs_piece_cell(piece, row, cell);
        uint64_t number = (uint64_t)fs_cell_number(grid, cell), bits;
        for (int64_t i = 0; i < width; i++) {
            memcpy(&bits, &values[row + i], sizeof bits);
            cursor->checksum ^= scramble(bits + scramble(salt + number++));
        }
    }
}

/* Moves to the next persistent component; start with component -1. */
static bool advance(const fs_grid *grid, Cursor *cursor) {
    for (cursor->component++; cursor->field < grid->solver->field_count;
         cursor->field++, cursor->component = 0) {
        const fs_field *field = &grid->solver->fields[cursor->field];
        if (field->persistent && !field->derived && cursor->component < field->components) return true;
    }
    return false;
}

static void produce_component(const fs_grid *grid, const fs_piece *piece, double *values, void *context) {
    Cursor *cursor = context;
    fs_get_component(grid, cursor->field, cursor->component, piece, values);
    add_to_checksum(grid, piece, values, dataset_name(grid, cursor).text, cursor);
}

static fs_text seal(const Cursor *cursor, const char *record) {
    return fs_format("%016llx",
                     (unsigned long long)(fs_all_xor(cursor->checksum) ^ checksum_of_text(record)));
}

/* What a restart may not change, as texts by name. */
static Json *identity_of(const fs_grid *grid, const Manifest *manifest) {
    Json *identity = json_clone(manifest->identity);
    fs_text cells = {""};
    fs_text domain = {""};
    for (int d = 0; d < grid->solver->dimension; d++) {
        cells = fs_format("%s%s%lld", cells.text, d ? "x" : "", (long long)grid->partition.cells[d]);
        domain =
            fs_format("%s%s[%.14g, %.14g]", domain.text, d ? " x " : "", grid->span[d][0], grid->span[d][1]);
    }
    EACH_JSON (item, manifest->params) {
        fs_text qualified = fs_format("param.%s", item.key);
        json_set_text(identity, json_get(identity, qualified.text) ? qualified.text : item.key,
                      fs_format("%.14g", item.number).text);
    }
    EACH_JSON (item, manifest->values)
        json_set_text(identity, item.key, fs_format("%.14g", item.number).text);
    json_set_text(identity, "cells", cells.text);
    json_set_text(identity, "domain", domain.text);
    json_set_text(identity, "precision", manifest->precision);
    return identity;
}

static char *make_record(const fs_output *output) {
    const fs_grid *grid = output->grid;
    Json *record = json_new_object();
    Json *scalars = json_set(record, "scalars", json_new_object());
    /* As hexadecimal floats, which are exact and can be infinite. */
    for (int n = 0; n < grid->solver->scalar_count; n++)
        json_set_text(scalars, grid->solver->scalars[n], fs_format("%a", grid->scalars[n]).text);
    json_set(record, "identity", identity_of(grid, output->manifest));
    json_set(record, "fingerprints", json_clone(output->manifest->fingerprints));
    json_set(record, "means", json_clone(json_get(output->manifest->means, "list")));
    json_set_text(record, "library", output->manifest->library);
    json_set_number(record, "time", output->now->time);
    json_set_number(record, "step", (double)output->now->step);
    json_set_number(record, "redone_steps", *fs_scalar(grid, "safeguarded_steps"));
    json_set_number(record, "shortened_steps", *fs_scalar(grid, "shortened_steps"));
    json_set_number(record, "next_snapshot", (double)output->now->next_snapshot);
    char *text = json_print(record);
    json_free(record);
    return text;
}

void fs_write_checkpoint(const fs_output *output) {
    const fs_grid *grid = output->grid;
    /* The checksum covers the scalars, and MPI does not promise all ranks the same sums. */
    fs_broadcast(grid->scalars, grid->solver->scalar_count * (int)sizeof(double), 0);
    fs_hdf file = fs_hdf_create(output, "checkpoint.h5");
    Cursor cursor = {.component = -1};
    while (advance(grid, &cursor)) {
        if (!cursor.component) fs_copy_to_host(grid, cursor.field);
        fs_hdf_put_grid(&file, dataset_name(grid, &cursor).text, produce_component, &cursor);
    }
    char *record = make_record(output);
    fs_hdf_put_text(&file, "record", record);
    fs_hdf_put_text(&file, "checksum", seal(&cursor, record).text);
    free(record);
    fs_hdf_commit(&file, true);
}

/* Facts that only one side knows belong to another release, or to a part that is named as differing anyway.
 */
static fs_text changed_facts(const fs_grid *grid, const Manifest *manifest, const Json *stored,
                             const Json *excused) {
    Json *identity = identity_of(grid, manifest);
    fs_text differences = {""};
    EACH_JSON (fact, identity) {
        const char *there = json_text(stored, fact.key);
        if (*there && strcmp(there, fact.text) != 0 && !json_holds(excused, fact.key))
            differences = fs_format("%s\n  %s: %s in the checkpoint, but %s in this run", differences.text,
                                    fact.key, there, fact.text);
    }
    json_free(identity);
    return differences;
}

/* A record that lists its means lets each go on or start again by itself. */
static fs_text changed_formulas(const Manifest *manifest, const Json *record) {
    const Json *stored = json_get(record, "fingerprints");
    const char *excused = json_get(record, "means") ? json_text(manifest->means, "formula") : "";
    fs_text differences = {""};
    EACH_JSON (formula, manifest->fingerprints)
        if (strcmp(json_text(stored, formula.key), formula.text) != 0 && strcmp(formula.key, excused) != 0)
            differences = fs_format("%s\n  %s has changed", differences.text, formula.key);
    return differences;
}

static bool has_text(hid_t file, const char *name, const char *wanted) {
    char *text = fs_hdf_get_text(file, name);
    bool same = text && !strcmp(text, wanted);
    free(text);
    return same;
}

static bool has_same_case(const Manifest *manifest, hid_t file) {
    char *loaded_text = fs_hdf_get_text(file, "loaded");
    Json *loaded = json_parse(loaded_text);
    bool same = has_text(file, "case", manifest->case_text) && json_same(loaded, manifest->loaded);
    json_free(loaded);
    free(loaded_text);
    return same;
}

/* Another release traces the same physics to other formulas, so for its checkpoints only the texts can tell.
 */
static fs_text check_identity(const fs_grid *grid, const Manifest *manifest, const char *path, hid_t file,
                              const Json *record) {
    bool comparable = !strcmp(json_text(record, "library"), manifest->library);
    bool same_scheme = has_text(file, "scheme", manifest->scheme_text);
    bool revised = !comparable && !same_scheme && json_count(manifest->revisable_facts) &&
                   has_text(file, "scheme_name", manifest->scheme_name);
    fs_text facts = changed_facts(grid, manifest, json_get(record, "identity"),
                                  revised ? manifest->revisable_facts : NULL);
    fs_text formulas = changed_formulas(manifest, record);
    if (facts.text[0] || (comparable && formulas.text[0]))
        fs_fail(FS_EXIT_BAD_INPUT, "%s does not match this run:%s%s", path, facts.text,
                comparable ? formulas.text : "");
    if (revised && !fs_rank())
        fprintf(stderr,
                "fluxsmith: note: the scheme %s has changed since %s was written; the run goes on "
                "with the new one\n",
                manifest->scheme_name, path);
    if (!formulas.text[0] || ((same_scheme || revised) && has_same_case(manifest, file)))
        return (fs_text){""};
    fs_text doubt =
        fs_format("%s is from another release, and the case or scheme has been edited since; whether that "
                  "changed a boundary or a formula cannot be checked",
                  path);
    if (!fs_rank()) fprintf(stderr, "fluxsmith: warning: %s\n", doubt.text);
    return doubt;
}

/* The checkpoint that is being read. */
typedef struct {
    const fs_grid *grid;
    const Manifest *manifest;
    hid_t file;
    const Json *record;
} Checkpoint;

static bool has_dataset(const Checkpoint *stored, const char *field, int component) {
    return H5Lexists(stored->file, field, H5P_DEFAULT) > 0 &&
           H5Lexists(stored->file, fs_format("%s/%d", field, component).text, H5P_DEFAULT) > 0;
}

/* The component that holds a mean of this run's, or -1. The record of release 1.1.0 does not list its means,
 * so there only their count can tell. Those of any other release have other fingerprints. */
static int stored_mean(const Checkpoint *stored, int mean) {
    const Json *own = json_get(stored->manifest->means, "list");
    const Json *listed = json_get(stored->record, "means");
    const char *field = json_as_text(json_at(json_get(stored->manifest->means, "fields"), 0));
    if (!listed) {
        bool has_as_many =
            has_dataset(stored, field, json_count(own) - 1) && !has_dataset(stored, field, json_count(own));
        return has_as_many ? mean : -1;
    }
    bool comparable = !strcmp(json_text(stored->record, "library"), stored->manifest->library);
    EACH_JSON (other, listed) {
        bool has_name = !strcmp(json_text(other.value, "name"), json_text(json_at(own, mean), "name"));
        if (has_name && (!comparable || json_same(other.value, json_at(own, mean)))) return other.index;
    }
    return -1;
}

/* The dataset that a component is read from, or "" if it starts as zeros. */
static fs_text dataset_for(const Checkpoint *stored, const Cursor *cursor) {
    const char *field = stored->grid->solver->fields[cursor->field].name;
    if (!json_holds(json_get(stored->manifest->means, "fields"), field))
        return dataset_name(stored->grid, cursor);
    int component = stored_mean(stored, cursor->component);
    return has_dataset(stored, field, component) ? fs_format("%s/%d", field, component) : (fs_text){""};
}

static bool is_used(const Checkpoint *stored, const char *dataset) {
    for (Cursor cursor = {.component = -1}; advance(stored->grid, &cursor);)
        if (!strcmp(dataset_for(stored, &cursor).text, dataset)) return true;
    return false;
}

/* Leaves the values in the grid's `piece_values`. */
static bool read_piece(const Checkpoint *stored, const char *dataset, const fs_piece *piece, Cursor *cursor) {
    const fs_grid *grid = stored->grid;
    memset(grid->piece_values, 0, (size_t)fs_box_cells(piece->box) * sizeof(double));
    if (!*dataset) return true;
    bool whole = fs_hdf_get_box(stored->file, dataset, grid->solver->dimension, fs_global_box(piece),
                                grid->piece_values);
    add_to_checksum(grid, piece, grid->piece_values, dataset, cursor);
    return whole;
}

/* The file may hold what this run has no use for: an earlier release's fields, or other means. The checksum
 * covers them too. */
static bool pass_over_others(const Checkpoint *stored, Cursor *cursor) {
    const fs_grid *grid = stored->grid;
    char name[256];
    bool whole = true;
    for (hsize_t n = 0; H5Lget_name_by_idx(stored->file, ".", H5_INDEX_NAME, H5_ITER_INC, n, name,
                                           sizeof name, H5P_DEFAULT) > 0;
         n++)
        for (int c = 0; has_dataset(stored, name, c); c++) {
            fs_text dataset = fs_format("%s/%d", name, c);
            int count = is_used(stored, dataset.text) ? 0 : grid->piece_count;
            for (int piece = 0; whole && piece < count; piece++)
                whole = read_piece(stored, dataset.text, &grid->pieces[piece], cursor);
        }
    return whole;
}

static void read_fields(const Checkpoint *stored, const char *path, const char *record) {
    const fs_grid *grid = stored->grid;
    Cursor cursor = {.component = -1};
    bool whole = pass_over_others(stored, &cursor);
    while (advance(grid, &cursor)) {
        if (!cursor.component) fs_copy_to_host(grid, cursor.field);
        fs_text dataset = dataset_for(stored, &cursor);
        for (const fs_piece *piece = grid->pieces; whole && piece < grid->pieces + grid->piece_count;
             piece++) {
            whole = read_piece(stored, dataset.text, piece, &cursor);
            fs_put_component(grid, cursor.field, cursor.component, piece, grid->piece_values);
        }
        if (cursor.component + 1 == grid->solver->fields[cursor.field].components)
            fs_copy_from_host(grid, cursor.field);
    }
    fs_text found = seal(&cursor, record);
    char *recorded = fs_hdf_get_text(stored->file, "checksum");
    fs_text complaint = fs_format("%s is corrupt: it records the checksum %s, but its contents give %s", path,
                                  recorded ? recorded : "(none)", found.text);
    fs_fail_if(FS_EXIT_BAD_INPUT, whole && recorded && !strcmp(recorded, found.text) ? NULL : complaint.text);
    free(recorded);
}

fs_moment fs_read_checkpoint(fs_grid *grid, const Manifest *manifest, const char *path, fs_text *doubt) {
    fs_text complaint;
    hid_t file = fs_hdf_open(path, complaint.text, sizeof complaint.text);
    fs_fail_if(FS_EXIT_BAD_INPUT, file < 0 ? complaint.text : NULL);
    char *text = fs_hdf_get_text(file, "record");
    Json *record = json_parse(text);
    complaint = fs_format(
        "%s is corrupt, or is no checkpoint; to start from a snapshot, use initial = snapshot(...)", path);
    fs_fail_if(FS_EXIT_BAD_INPUT, record ? NULL : complaint.text);
    *doubt = check_identity(grid, manifest, path, file, record);
    const Checkpoint stored = {grid, manifest, file, record};
    read_fields(&stored, path, text ? text : "");
    for (int n = 0; n < grid->solver->scalar_count; n++)
        grid->scalars[n] = strtod(json_text(json_get(record, "scalars"), grid->solver->scalars[n]), NULL);
    EACH_JSON (mean, json_get(manifest->means, "list"))
        *fs_scalar(grid, fs_format("new_mean_%s", json_text(mean.value, "name")).text) =
            stored_mean(&stored, mean.index) < 0;
    fs_moment moment = {.time = json_number(record, "time", 0),
                        .step = (int64_t)json_number(record, "step", 0),
                        .next_snapshot = (int64_t)json_number(record, "next_snapshot", 0)};
    *fs_scalar(grid, "time") = moment.time;
    *fs_scalar(grid, "safeguarded_steps") = json_number(record, "redone_steps", 0);
    *fs_scalar(grid, "shortened_steps") = json_number(record, "shortened_steps", 0);
    json_free(record);
    free(text);
    H5Fclose(file);
    return moment;
}
