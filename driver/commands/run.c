/* The commands that make one solver: run, build and generate. */
#include "driver/build/solver.h"

#include <stdio.h>

int command_run(Context *context) {
    const Model *model = compile_model(context, request_from_options(context, context->operands.items[0]));
    return run_solver(
        context, model,
        (Launch){.folder = context->option[OPT_OUT], .overwrite = context->option[OPT_OVERWRITE] != NULL});
}

static const char *sources_folder(Context *context, const Model *model) {
    const char *stem = FORMAT(context, "%s-%s-solver", json_string(model->manifest, "case"),
                              json_string(model->manifest, "scheme"));
    return results_folder(context, stem, "");
}

int command_generate(Context *context) {
    Request request = request_from_options(context, context->operands.items[0]);
    request.scheme_alone = true;
    const Model *model = compile_model(context, request);
    const char *folder = sources_folder(context, model);
    write_sources(context, model, folder);
    printf("sources in %s\n", folder);
    return 0;
}

int command_build(Context *context) {
    const Model *model = compile_model(context, request_from_options(context, context->operands.items[0]));
    find_toolchain(context, model->request.target.backend, true);
    const char *folder = sources_folder(context, model), *solver = FORMAT(context, "%s/solver", folder);
    write_sources(context, model, folder);
    copy_file(context, build_solver(context, model, true), solver);
    printf("built %s\n", solver);
    return 0;
}
