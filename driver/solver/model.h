/* A case and a scheme, taken through the generator. */
#pragma once
#include "driver/shell/options.h"
#include "generator/compile.h"
#include "generator/interpret/interpret.h"
#include "support/manifest.h"
#include "support/partition.h"

typedef struct {
    const char *case_name, *scheme, *cells; /* the last two may be NULL */
    Strings settings;                       /* KEY=VALUE; a later one outranks an earlier one */
    Target target;
    const Json *derivatives; /* what to differentiate, or NULL */
    const char *start;       /* a snapshot in place of the initial state, or NULL */
    bool scheme_alone;       /* `case_name` may name a scheme */
    bool lenient;            /* settings that nothing takes are left in the manifest's `unused_overrides` */
} Request;

typedef struct {
    Request request;
    Program program;
    Manifest manifest;
    int64_t cells[3];
} Model;

/* What the command line says, for `case_name`. */
Request request_from_options(Context *context, const char *case_name);

Model *trace_model(Context *context, Request request);

/* What the front end finds of the scheme that `case_name` names. */
Json *analyze_scheme(Context *context, Request request);

/* Traced, and taken through all passes, or those up to --show. */
Model *compile_model(Context *context, Request request);

/* Cuts the grid as a solver would for --ranks and --threads, or refuses. */
fs_partition partition_model(Context *context, const Model *model);

/* Gives an interpreter the scalars that a solver takes from its manifest-> */
void set_constants(Context *context, const Model *model, const Interpreter *interpreter);

const char *setting_key(Context *context, const char *setting);
bool model_takes(const Model *model, const char *key);

/* Refuses settings that none of the lenient models took. */
void require_settings_used(Context *context, Strings settings, Model *const *models, int count);

const char *cells_text(Context *context, const int64_t cells[3], int dimension);

/* One line a part. Run-time values are left out unless `with_values`. */
Strings describe_parts(Context *context, const Model *model, bool with_values);
