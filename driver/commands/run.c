/* The commands that make one solver: run, build and generate. */
#include "driver/build/launch.h"
#include "driver/commands/commands.h"

#include "generator/ir/print.h"

#include <stdio.h>

int command_run(Context *context) {
    const Model *model = compile_model(context, request_from_options(context, context->operands.items[0]));
    return run_solver(
        context, model,
        (Launch){.folder = context->option[OPT_OUT], .overwrite = context->option[OPT_OVERWRITE] != NULL});
}

static const char *sources_folder(Context *context, const Model *model) {
    const char *stem =
        FORMAT(context, "%s-%s-solver", model->manifest.case_name, model->manifest.scheme_name);
    return results_folder(context, stem, "");
}

int command_generate(Context *context) {
    Request request = request_from_options(context, context->operands.items[0]);
    request.scheme_alone = true;
    option_choice(context, OPT_SHOW, text_join(context->arena, pass_names(context->arena), ", "));
    if (context->option[OPT_SHOW] && (context->option[OPT_OUT] || context->option[OPT_ARCH]))
        fail(context, EXIT_BAD_INPUT, "--out and --arch have no effect with --show, which writes no sources");
    const Model *model = compile_model(context, request);
    if (context->option[OPT_SHOW]) {
        fputs(print_program(&model->program), stdout);
        return 0;
    }
    const char *folder = sources_folder(context, model);
    write_sources(context, model, folder);
    printf("sources in %s\n", folder);
    return 0;
}

int command_build(Context *context) {
    const Model *model = compile_model(context, request_from_options(context, context->operands.items[0]));
    find_toolchain(context, model->request.target.backend, true);
    const char *folder = sources_folder(context, model);
    const char *solver = FORMAT(context, "%s/solver", folder);
    write_sources(context, model, folder);
    copy_file(context, build_solver(context, model, true), solver);
    printf("built %s\n", solver);
    return 0;
}
