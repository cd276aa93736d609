/* Finds the generated program's scalars, fields, samples and procedures by name. */
#include "runtime/run/run.h"

#include <string.h>

double *fs_scalar(const fs_run *run, const char *name) {
    for (int n = 0; n < run->solver->scalar_count; n++)
        if (!strcmp(run->solver->scalars[n], name)) return &run->scalars[n];
    fs_abort("the solver has no scalar '%s'", name);
}

int fs_find_field(const fs_run *run, const char *name) {
    for (int n = 0; n < run->solver->field_count; n++)
        if (!strcmp(run->solver->fields[n].name, name)) return n;
    fs_abort("the solver has no field '%s'", name);
}

const fs_kernel *fs_find_sample(const fs_run *run, const char *kind, const char *name) {
    fs_text wanted = fs_format("sample_%s_%s", kind, name);
    for (int n = 0; n < run->solver->kernel_count; n++)
        if (!strcmp(run->solver->kernels[n].name, wanted.text)) return &run->solver->kernels[n];
    fs_abort("the solver has no kernel '%s'", wanted.text);
}

bool fs_call(fs_run *run, const char *procedure) {
    for (int n = 0; n < run->solver->procedure_count; n++) {
        if (strcmp(run->solver->procedures[n].name, procedure) != 0) continue;
        run->solver->procedures[n].function(run, run->scalars);
        return true;
    }
    return false;
}

void fs_set_constants(fs_run *run) {
    const fs_options *options = &run->options;
    for (int d = 0; d < run->solver->dimension; d++) {
        *fs_scalar(run, fs_format("cells_%c", 'x' + d).text) = (double)options->cells[d];
        *fs_scalar(run, fs_format("low_%c", 'x' + d).text) = options->low[d];
        *fs_scalar(run, fs_format("spacing_%c", 'x' + d).text) =
            (options->high[d] - options->low[d]) / (double)options->cells[d];
    }
    *fs_scalar(run, "cfl") = options->cfl;
    const cJSON *value;
    cJSON_ArrayForEach (value, json_get(options->manifest, "values"))
        *fs_scalar(run, value->string) = value->valuedouble;
}
