/* The manifest: all that the front end tells the driver and a solver about a case, beyond its program. It
 * travels as JSON, and this is its one schema: a key that is missing, unknown or of another type is refused.
 */
#pragma once
#include "support/arena.h"
#include "support/json.h"

#include <stdbool.h>
#include <stdint.h>

// clang-format off
#define MANIFEST_KEYS(TEXT, NUMBER, FLAG, ARRAY, OBJECT)                                                     \
    /* What was asked for. */                                                                                \
    TEXT(case_name) TEXT(case_text) TEXT(scheme_name) TEXT(scheme_text) TEXT(backend) TEXT(precision)        \
    TEXT(scheme_origin) TEXT(initial_origin) /* "file:line" */                                               \
    TEXT(scheme_label)       /* the name, or else the main parts */                                          \
    OBJECT(loaded)           /* the texts of the user's other files, by path */                              \
    ARRAY(overrides)         /* the options that took effect */                                              \
    OBJECT(unused_overrides) /* for each key that nothing took, its refusal */                               \
    ARRAY(method_overrides)  /* keys that change how the flow is computed, and not the flow */               \
    /* What can change without compiling again. */                                                           \
    ARRAY(cells) ARRAY(domain) /* a count, and a pair, for each dimension */                                 \
    OBJECT(settings)           /* those of RUN_SETTINGS that are given */                                    \
    OBJECT(values)             /* the scheme's numbers, by the names of their scalars */                     \
    OBJECT(params)             /* likewise the case's, whose scalars are param_NAME */                       \
    ARRAY(fixed_params)        /* those that have also shaped the program */                                 \
    /* What a run reads and writes. */                                                                       \
    TEXT(load_file) ARRAY(load_datasets) /* the snapshot that the state starts from, or "" */                \
    TEXT(geometry) ARRAY(stretched) /* the axes with the sample face_NAME */                                 \
    TEXT(fraction_field) /* the field that weighs a cell's error, or "" */                                   \
    TEXT(solid_field) /* the field that is 1 where errors do not count, or "" */                             \
    ARRAY(slices)   /* { name, across, at, every } */                                                        \
    ARRAY(fields)   /* each has the sample field_NAME */                                                     \
    ARRAY(measured) /* those that errors are taken of */                                                     \
    ARRAY(exact)    /* those with the sample exact_NAME */                                                   \
    ARRAY(positive) /* { name, about } of each sample positive_NAME */                                       \
    ARRAY(surface)  /* columns, each from the sample surface_NAME; none if there is no body */               \
    ARRAY(step_causes) /* what each value of the sample step_cause stands for; step_length is the step */    \
    ARRAY(history)  /* columns, each from the scalar history_NAME */                                         \
    ARRAY(coefficients) /* those of them that the summary repeats */                                         \
    ARRAY(reports) ARRAY(results) /* scalars for the history and the summary, and for the summary alone */   \
    OBJECT(notices) OBJECT(warnings) OBJECT(refusals) /* a message for each scalar that can raise one */     \
    OBJECT(verdicts) /* messages that the runtime prints when it sees fit */                                 \
    OBJECT(gradient) /* empty in a plain run; schemes/core/derivatives/gradient.lua fills it */              \
    /* What a restart has to match. */                                                                       \
    OBJECT(identity) OBJECT(fingerprints) TEXT(library)                                                      \
    OBJECT(means) /* their `fields`, the key of their `formula`, and a `list` of { name, fingerprint } */    \
    ARRAY(revisable_facts) /* those of the identity that a shipped scheme sets */                            \
    /* For `check`, studies and figures. */                                                                  \
    ARRAY(parts) /* { kind, name, options }, options being pairs of texts */                                 \
    ARRAY(given) /* the gas's numbers and the params, as pairs of texts */                                   \
    TEXT(variables) FLAG(safeguard) NUMBER(equations) NUMBER(stages) ARRAY(zoom)                             \
    TEXT(eos) /* of a single gas, or "" */                                                                   \
    ARRAY(main_columns) /* those of the history that a sweep shows */                                        \
    TEXT(shared_start) /* runs that have the same may start from each other's answers, unless it is empty */ \
    ARRAY(reference_settings) /* KEY=VALUE, for the reference run alone */                                   \
    TEXT(reference_scheme) NUMBER(reference_cells) /* 0 if the case names no reference */
// clang-format on

/* The members point into `json`, which the caller owns. */
typedef struct {
    Json *json;
#define AS_TEXT(key) const char *key;
#define AS_NUMBER(key) double key;
#define AS_FLAG(key) bool key;
#define AS_JSON(key) Json *key;
    MANIFEST_KEYS(AS_TEXT, AS_NUMBER, AS_FLAG, AS_JSON, AS_JSON)
} Manifest;

typedef struct {
    const char *key;
    bool whole, may_be_zero;
} RunSetting;

extern const RunSetting RUN_SETTINGS[]; /* up to one with no key */

/* Returns a complaint, or NULL. */
const char *manifest_read(Arena *arena, Json *json, Manifest *manifest);

/* Unused directions have one cell, from 0 to 1. */
void manifest_cells(const Manifest *manifest, int64_t cells[3]);
void manifest_span(const Manifest *manifest, int d, double span[2]);

/* Reads "400" or "800x200" into the cells; one number keeps their proportions. Returns a complaint, or NULL.
 */
const char *manifest_resize(Manifest *manifest, const char *text);

/* The scalars that stay the same throughout a run, by name. The caller frees them. */
Json *manifest_constants(const Manifest *manifest);
