#include "driver/study/study.h"

#include "driver/figure/derived.h"
#include "driver/solver/conventions.h"
#include "driver/solver/launch.h"
#include "driver/study/timing.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

Study new_study(Context *context, const char *name, Strings schemes) {
    Study study = {.name = name,
                   .schemes = schemes,
                   .sizes = option_list(context, OPT_CELLS, ""),
                   .rows = keep(context, json_new_array())};
    if (!study.sizes.count) *PUSH(context->arena, study.sizes) = NULL;
    const char *sweep = context->option[OPT_SWEEP];
    if (sweep) {
        study.sweep_key = setting_key(context, sweep);
        study.sweep_values = split_list(context, strchr(sweep, '=') + 1);
        if (!study.sweep_values.count) fail(context, EXIT_BAD_INPUT, "--sweep %s: give some values", sweep);
        EACH (setting, context->settings)
            if (!strcmp(setting_key(context, *setting), study.sweep_key))
                fail(context, EXIT_BAD_INPUT, "'%s' is both set and swept", study.sweep_key);
    }
    figure_path(context, "");
    return study;
}

double largest_spacing(const Model *model) {
    double spacing = 0;
    const int64_t *cells = model->cells;
    EACH_JSON (span, model->manifest.domain) {
        double length = json_as_number(json_at(span.value, 1)) - json_as_number(json_at(span.value, 0));
        if (*cells > 1 || fs_cell_count(model->cells) == 1) spacing = fmax(spacing, length / (double)*cells);
        cells++;
    }
    return spacing;
}

static Model *model_for(Context *context, const Study *study, const char *scheme, const char *size,
                        const char *swept) {
    Request request = request_from_options(context, context->operands.items[0]);
    request.scheme = scheme;
    request.cells = size;
    request.lenient = true;
    request.settings = (Strings){0};
    EACH (setting, study->defaults) *PUSH(context->arena, request.settings) = *setting;
    EACH (setting, context->settings) *PUSH(context->arena, request.settings) = *setting;
    if (context->option[OPT_SAME_DATA])
        *PUSH(context->arena, request.settings) = convention_text(context, "compare", "same_data");
    if (swept) *PUSH(context->arena, request.settings) = FORMAT(context, "%s=%s", study->sweep_key, swept);
    if (study->adjust) study->adjust(context, study, trace_model(context, request), &request);
    return compile_model(context, request);
}

static const char *folder_for(Context *context, const Study *study, const Trial *trial) {
    char *name =
        FORMAT(context, "%s%s%s-%s", trial->model->manifest.scheme_name,
               trial->swept ? FORMAT(context, "-%s", study->sweep_key) : "", trial->swept ? trial->swept : "",
               cells_text(context, trial->model->cells, trial->model->program.graph.dimension));
    for (char *c = name; *c; c++)
        if (!isalnum((unsigned char)*c) && !strchr("_-.", *c)) *c = '_';
    EACH (other, study->trials)
        if (!strcmp(other->folder, name)) return FORMAT(context, "%s.%d", name, study->trials.count);
    return name;
}

/* Returns whether the scheme takes the swept setting. */
static bool plan_series(Context *context, Study *study, int scheme, const char *swept) {
    int series = study->trials.count / study->sizes.count;
    const char *given = study->schemes.items[scheme];
    for (int size = 0; size < study->sizes.count; size++) {
        Trial trial = {.model = model_for(context, study, given, study->sizes.items[size], swept),
                       .scheme = scheme,
                       .series = series,
                       .size = size};
        partition_model(context, trial.model);
        swept = trial.swept = swept && model_takes(trial.model, study->sweep_key) ? swept : NULL;
        trial.label = trial.model->manifest.scheme_label;
        EACH (other, study->trials)
            if (other->scheme != scheme && !strcmp(other->model->manifest.scheme_name, trial.label))
                trial.label = given;
        if (swept) trial.label = FORMAT(context, "%s, %s = %s", trial.label, study->sweep_key, swept);
        trial.folder = folder_for(context, study, &trial);
        *PUSH(context->arena, study->trials) = trial;
    }
    return swept != NULL;
}

static Strings names_in(Context *context, const Json *array) {
    Strings names = {0};
    EACH_JSON (name, array) *PUSH(context->arena, names) = name.text;
    return names;
}

static void choose_fields(Context *context, Study *study) {
    Strings known = derived_names(context, study->trials.items[0].model->program.graph.dimension);
    EACH (trial, study->trials) {
        Strings own = names_in(context, trial->model->manifest.fields);
        EACH (name, own) *PUSH(context->arena, known) = *name;
    }
    Strings measured = names_in(context, study->trials.items[0].model->manifest.measured);
    study->fields = option_list(context, OPT_FIELD, main_field(context, measured));
    EACH (field, study->fields)
        if (!strings_contain(known, *field))
            fail(context, EXIT_BAD_INPUT, "--field: there is no field '%s'%s", *field,
                 text_suggestion(context->arena, *field, known));
}

void plan_study(Context *context, Study *study) {
    bool swept = false;
    for (int scheme = 0; scheme < study->schemes.count; scheme++)
        for (int n = 0; n < max_int(1, study->sweep_values.count); n++) {
            if (!plan_series(context, study, scheme, study->sweep_key ? study->sweep_values.items[n] : NULL))
                break;
            swept = true;
        }
    if (study->sweep_key && !swept)
        fail(context, EXIT_BAD_INPUT, "--sweep: %s",
             strstr(json_text(study->trials.items[0].model->manifest.unused_overrides, study->sweep_key),
                    "this case"));
    Model **models = NEW(context->arena, Model *, study->trials.count);
    for (int n = 0; n < study->trials.count; n++) models[n] = study->trials.items[n].model;
    require_settings_used(context, context->settings, models, study->trials.count);
    option_count(context, OPT_REFERENCE, 1 << 30, 0);
    choose_fields(context, study);
}

const char *measured_field(const Study *study) {
    const Json *names = study->trials.items[0].model->manifest.measured;
    EACH_JSON (name, names)
        if (!strcmp(name.text, study->fields.items[0])) return name.text;
    return json_as_text(json_at(names, 0));
}

/* What was done to the case's initial and boundary data for this scheme. */
static const char *data_of(Context *context, const Json *summary) {
    double width = json_number(summary, "jump_width", 0);
    double passes = json_number(summary, "smoothing_passes", 0);
    Strings changes = {0};
    if (width > 0) *PUSH(context->arena, changes) = FORMAT(context, "jumps %g cells wide", width);
    if (passes > 0) *PUSH(context->arena, changes) = FORMAT(context, "%g smoothing passes", passes);
    return changes.count ? text_join(context->arena, changes, " and ") : "as given";
}

static bool data_differ(const Study *study) {
    EACH (trial, study->trials)
        EACH (other, study->trials) {
            bool comparable = trial->size == other->size && trial->scheme != other->scheme &&
                              (!trial->swept || !other->swept || !strcmp(trial->swept, other->swept));
            if (comparable && strcmp(json_text(trial->row, "data"), json_text(other->row, "data")) != 0)
                return true;
        }
    return false;
}

void print_study(Context *context, const Study *study, const Column *own, int count) {
    const char *sweep = study->sweep_key ? study->sweep_key : "";
    const Column leading[] = {{"scheme", "scheme", NULL},
                              {sweep, sweep, NULL},
                              {"grid", "cells", NULL},
                              {"status", "status", NULL}};
    LIST(Column) columns = {0};
    for (int n = 0; n < COUNT(leading) + count; n++)
        *PUSH(context->arena, columns) = n < COUNT(leading) ? leading[n] : own[n - COUNT(leading)];
    double limited = 0;
    double warnings = 0;
    EACH (trial, study->trials) {
        limited += json_number(trial->row, "safeguarded_faces", 0);
        warnings += json_number(trial->row, "warnings", 0);
    }
    if (limited > 0)
        *PUSH(context->arena, columns) = (Column){"safeguarded_faces", "share of faces limited", "%.2g"};
    if (warnings > 0) *PUSH(context->arena, columns) = (Column){"warnings", "warnings", "%.0f"};
    if (data_differ(study)) *PUSH(context->arena, columns) = (Column){"data", "data", NULL};
    print_table(context, study->rows, columns.items, columns.count);
    if (!data_differ(study)) return;
    printf("\nThe schemes started from different data, and smoothing is an error of its own. To tell them "
           "apart, add %s.\n",
           context->option[OPT_SAME_DATA] ? convention_text(context, "compare", "same_width")
                                          : "--same-data");
}

static void fill_row(Context *context, const Study *study, const Trial *trial, const Json *summary) {
    static const char *const copied[] = {"status",
                                         "steps",
                                         "time",
                                         "seconds",
                                         "ns_per_cell_step",
                                         "peak_memory_bytes",
                                         "field_bytes",
                                         "safeguarded_steps",
                                         "safeguarded_faces",
                                         "redone_steps",
                                         "repeats"};
    const Model *model = trial->model;
    Json *row = trial->row;
    const char *given = study->schemes.items[trial->scheme];
    const char *name = model->manifest.scheme_name;
    json_set_text(row, "scheme", given && strncmp(trial->label, name, strlen(name)) != 0 ? given : name);
    if (study->sweep_key) json_set_text(row, study->sweep_key, trial->swept ? trial->swept : "");
    json_set_number(row, "cells", (double)model->cells[0]);
    json_set_text(row, "grid", cells_text(context, model->cells, model->program.graph.dimension));
    for (int n = 0; n < COUNT(copied); n++)
        json_set(row, copied[n], json_clone(json_get(summary, copied[n])));
    json_set_number(row, "megabytes", json_number(summary, "peak_memory_bytes", NAN) / 1e6);
    json_set_text(row, "folder", base_name(trial->folder));
    json_set_text(row, "data", data_of(context, summary));
    json_set_number(row, "warnings", json_count(json_get(summary, "warnings")));
}

void run_study(Context *context, Study *study) {
    const char *stem =
        FORMAT(context, "%s-%s", study->name, study->trials.items[0].model->manifest.case_name);
    study->folder =
        results_folder(context, stem, FORMAT(context, "%s.csv %s.json", study->name, study->name));
    EACH (trial, study->trials) {
        trial->folder = FORMAT(context, "%s/%s", study->folder, trial->folder);
        say(context, "running %s on %s cells", trial->label,
            cells_text(context, trial->model->cells, trial->model->program.graph.dimension));
        int status = run_solver(context, trial->model,
                                (Launch){.folder = trial->folder,
                                         .overwrite = context->option[OPT_OVERWRITE] != NULL,
                                         .silent = true});
        Json *summary = keep(context, json_read(FORMAT(context, "%s/summary.json", trial->folder)));
        if ((status && status != EXIT_UNPHYSICAL) || !summary ||
            !strcmp(json_text(summary, "status"), "stopped"))
            fail(context, status ? status : EXIT_FAILED,
                 "the run in %s did not finish, so the study ends here", trial->folder);
        if (study->is_timed && !status) settle_time(context, trial->model, trial->folder, summary);
        trial->row = json_new_object();
        json_append(study->rows, trial->row);
        fill_row(context, study, trial, summary);
        measure_trial(context, study->truth, study->trials, trial, summary);
    }
}

void save_study(Context *context, const Study *study) {
    const Trial *first = study->trials.items;
    Json *document = keep(context, json_new_object());
    json_set_number(document, "format_version", FS_FORMAT_VERSION);
    json_set_text(document, "case", first->model->manifest.case_name);
    json_set(document, "rows", json_clone(study->rows));
    write_json(context, FORMAT(context, "%s/%s.json", study->folder, study->name), document);
    write_text(context, FORMAT(context, "%s/%s.csv", study->folder, study->name),
               table_csv(context, study->rows));
    printf("\ntable in %s/%s.csv\n", study->folder, study->name);
}
