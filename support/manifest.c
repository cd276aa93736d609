#include "support/manifest.h"

#include "support/typed.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const double MOST_CELLS_ALONG = 1 << 30;

const RunSetting RUN_SETTINGS[] = {{.key = "t_end", .may_be_zero = true},
                                   {.key = "steps", .whole = true, .may_be_zero = true},
                                   {.key = "cfl"},
                                   {.key = "dt"},
                                   {.key = "max_dt"},
                                   {.key = "output_every"},
                                   {.key = "checkpoint_every", .whole = true},
                                   {.key = "history_every", .whole = true},
                                   {.key = "wall_time"},
                                   {.key = "steady"},
                                   {0}};

typedef struct {
    const char *key;
    JsonKind kind;
} Rule;

#define TEXT_RULE(key) {#key, JSON_TEXT},
#define NUMBER_RULE(key) {#key, JSON_NUMBER},
#define FLAG_RULE(key) {#key, JSON_FLAG},
#define ARRAY_RULE(key) {#key, JSON_OF_ITEMS},
#define OBJECT_RULE(key) {#key, JSON_OF_KEYS},
static const Rule RULES[] = {MANIFEST_KEYS(TEXT_RULE, NUMBER_RULE, FLAG_RULE, ARRAY_RULE, OBJECT_RULE)};

static const char *check_keys(Arena *arena, Json *json) {
    for (const Rule *rule = RULES; rule < RULES + COUNT(RULES); rule++) {
        const Json *member = json_get(json, rule->key);
        if (!member) return arena_format(arena, "the manifest lacks '%s'", rule->key);
        /* Lua has only one empty table. */
        if (json_kind(member) == JSON_OF_ITEMS && !json_count(member) && rule->kind == JSON_OF_KEYS)
            member = json_set(json, rule->key, json_new_object());
        if (json_kind(member) != rule->kind)
            return arena_format(arena, "the manifest's '%s' is of the wrong type", rule->key);
    }
    EACH_JSON (member, json) {
        int n = 0;
        while (n < COUNT(RULES) && strcmp(RULES[n].key, member.key) != 0) n++;
        if (n == COUNT(RULES)) return arena_format(arena, "the manifest has an unknown key '%s'", member.key);
    }
    return NULL;
}

const char *manifest_read(Arena *arena, Json *json, Manifest *manifest) {
    const char *complaint = check_keys(arena, json);
    if (complaint) return complaint;
#define READ_TEXT(key) .key = json_text(json, #key),
#define READ_NUMBER(key) .key = json_number(json, #key, 0),
#define READ_FLAG(key) .key = json_as_flag(json_get(json, #key)),
#define READ_JSON(key) .key = json_get(json, #key),
    *manifest =
        (Manifest){.json = json, MANIFEST_KEYS(READ_TEXT, READ_NUMBER, READ_FLAG, READ_JSON, READ_JSON)};
    return NULL;
}

void manifest_cells(const Manifest *manifest, int64_t cells[3]) {
    for (int d = 0; d < 3; d++) {
        const Json *count = json_at(manifest->cells, d);
        cells[d] = count ? (int64_t)json_as_number(count) : 1;
    }
}

void manifest_span(const Manifest *manifest, int d, double span[2]) {
    const Json *pair = json_at(manifest->domain, d);
    span[0] = pair ? json_as_number(json_at(pair, 0)) : 0;
    span[1] = pair ? json_as_number(json_at(pair, 1)) : 1;
}

/* Of what stands between two counts; 0 if there is none. */
static size_t separator_length(const char *text) {
    if (!strncmp(text, "×", strlen("×"))) return strlen("×");
    return *text && strchr("xX*", *text);
}

const char *manifest_resize(Manifest *manifest, const char *text) {
    int dimension = json_count(manifest->cells);
    int64_t cells[3];
    manifest_cells(manifest, cells);
    double given[3] = {1, 1, 1};
    int count = 0;
    if (strchr(text, ','))
        return "put an x between the directions, as in 200x4; only compare and converge take a list";
    for (const char *rest = text;; rest += separator_length(rest)) {
        char number[64] = {0};
        for (size_t n = 0; *rest && !separator_length(rest) && n + 1 < sizeof number; n++)
            number[n] = *rest++;
        double value = typed_number(number);
        if (count == 3 || !(value >= 1 && value <= MOST_CELLS_ALONG) || value != floor(value) ||
            (*rest && !separator_length(rest)))
            return "must be whole numbers from 1 to 2^30, as in 400 or 800x200";
        given[count++] = value;
        if (!*rest) break;
    }
    if (count != 1 && count != dimension) return "must be one number, or one for each dimension of the case";
    for (int d = count; d < dimension; d++)
        given[d] = fmax(1, round(given[0] * (double)cells[d] / (double)cells[0]));
    if (given[1] > MOST_CELLS_ALONG || given[2] > MOST_CELLS_ALONG)
        return "makes more than 2^30 cells along one direction";
    for (int d = 0; d < dimension; d++) json_change_number(json_at(manifest->cells, d), given[d]);
    return NULL;
}

static void add_constant(Json *constants, const char *prefix, const char *name, double value) {
    char key[256];
    snprintf(key, sizeof key, "%s%s", prefix, name);
    json_set_number(constants, key, value);
}

Json *manifest_constants(const Manifest *manifest) {
    Json *constants = json_new_object();
    EACH_JSON (given, manifest->values) add_constant(constants, "", given.key, given.number);
    EACH_JSON (given, manifest->params) add_constant(constants, "param_", given.key, given.number);
    int64_t cells[3];
    manifest_cells(manifest, cells);
    for (int d = 0; d < min_int(json_count(manifest->cells), 3); d++) {
        const char axis[] = {(char)('x' + d), 0};
        double span[2];
        manifest_span(manifest, d, span);
        add_constant(constants, "cells_", axis, (double)cells[d]);
        add_constant(constants, "low_", axis, span[0]);
        add_constant(constants, "high_", axis, span[1]);
        add_constant(constants, "spacing_", axis, (span[1] - span[0]) / (double)cells[d]);
    }
    add_constant(constants, "", "cfl", json_number(manifest->settings, "cfl", 0));
    add_constant(constants, "", "fixed_dt", json_number(manifest->settings, "dt", 0));
    add_constant(constants, "", "max_dt", json_number(manifest->settings, "max_dt", INFINITY));
    if (json_get(manifest->settings, "steady"))
        add_constant(constants, "", "steady", json_number(manifest->settings, "steady", 0));
    return constants;
}
