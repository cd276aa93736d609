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

static fs_text changed_formulas(const Manifest *manifest, const Json *stored) {
    fs_text differences = {""};
    EACH_JSON (formula, manifest->fingerprints)
        if (strcmp(json_text(stored, formula.key), formula.text) != 0)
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
    fs_text formulas = changed_formulas(manifest, json_get(record, "fingerprints"));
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

static bool is_stored(const fs_grid *grid, const char *name) {
    for (Cursor cursor = {.component = -1}; advance(grid, &cursor);)
        if (!strcmp(grid->solver->fields[cursor.field].name, name)) return true;
    return false;
}

/* An earlier release may have stored fields that this one has no use for. The checksum covers them too. */
static bool pass_over_others(const fs_grid *grid, hid_t file, Cursor *cursor) {
    char name[256];
    bool whole = true;
    for (hsize_t n = 0;
         H5Lget_name_by_idx(file, ".", H5_INDEX_NAME, H5_ITER_INC, n, name, sizeof name, H5P_DEFAULT) > 0;
         n++)
        for (int c = 0; !is_stored(grid, name); c++) {
            fs_text dataset = fs_format("%s/%d", name, c);
            if (H5Lexists(file, dataset.text, H5P_DEFAULT) <= 0) break;
            for (const fs_piece *piece = grid->pieces; whole && piece < grid->pieces + grid->piece_count;
                 piece++) {
                whole = fs_hdf_get_box(file, dataset.text, grid->solver->dimension, fs_global_box(piece),
                                       grid->piece_values);
                add_to_checksum(grid, piece, grid->piece_values, dataset.text, cursor);
            }
        }
    return whole;
}

static void read_fields(const fs_grid *grid, const char *path, hid_t file, const char *record) {
    Cursor cursor = {.component = -1};
    bool whole = pass_over_others(grid, file, &cursor);
    while (advance(grid, &cursor)) {
        if (!cursor.component) fs_copy_to_host(grid, cursor.field);
        for (const fs_piece *piece = grid->pieces; whole && piece < grid->pieces + grid->piece_count;
             piece++) {
            whole = fs_hdf_get_box(file, dataset_name(grid, &cursor).text, grid->solver->dimension,
                                   fs_global_box(piece), grid->piece_values);
            fs_put_component(grid, cursor.field, cursor.component, piece, grid->piece_values);
            add_to_checksum(grid, piece, grid->piece_values, dataset_name(grid, &cursor).text, &cursor);
        }
        if (cursor.component + 1 == grid->solver->fields[cursor.field].components)
            fs_copy_from_host(grid, cursor.field);
    }
    fs_text found = seal(&cursor, record);
    char *stored = fs_hdf_get_text(file, "checksum");
    fs_text complaint = fs_format("%s is corrupt: it records the checksum %s, but its contents give %s", path,
                                  stored ? stored : "(none)", found.text);
    fs_fail_if(FS_EXIT_BAD_INPUT, whole && stored && !strcmp(stored, found.text) ? NULL : complaint.text);
    free(stored);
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
    read_fields(grid, path, file, text ? text : "");
    for (int n = 0; n < grid->solver->scalar_count; n++)
        grid->scalars[n] = strtod(json_text(json_get(record, "scalars"), grid->solver->scalars[n]), NULL);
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
