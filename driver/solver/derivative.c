#include "driver/solver/derivative.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static Json *inputs_of(Context *context, bool is_tangent) {
    Strings names = option_list(context, OPT_WRT, "");
    if (!names.count) fail(context, EXIT_BAD_INPUT, "give --wrt, with the names of params");
    Json *inputs = keep(context, json_new_array());
    EACH (name, names) {
        if (json_holds(inputs, *name)) fail(context, EXIT_BAD_INPUT, "--wrt names '%s' twice", *name);
        if (is_tangent && !strcmp(*name, "initial"))
            fail(context, EXIT_BAD_INPUT,
                 "--wrt initial would take a tangent for each cell; use --mode adjoint");
        json_append(inputs, json_new_text(*name));
    }
    return json_clone(inputs);
}

void ask_for_derivatives(Context *context, Request *request, Option result) {
    const char *name = context->option[result];
    bool is_tangent = option_choice(context, OPT_MODE);
    if (!name)
        fail(context, EXIT_BAD_INPUT, "give %s, with one of the case's integrals or probe columns",
             OPTIONS[result].name);
    if (context->option[OPT_RESTART])
        fail(context, EXIT_BAD_INPUT,
             "--restart: a derivative needs the whole run; to start from a state, give initial = "
             "snapshot(\"FILE\")");
    EACH (setting, context->settings)
        if (!strcmp(setting_key(context, *setting), "checkpoint_every"))
            fail(context, EXIT_BAD_INPUT, "--set %s has no effect, since a derivative cannot be restarted",
                 *setting);
    if (request->target.precision == PRECISION_HALF)
        fail(context, EXIT_BAD_INPUT,
             "--precision half has too small a range for derivatives; use single or double");
    if (is_tangent && context->option[OPT_MEMORY])
        fail(context, EXIT_BAD_INPUT, "--memory has no effect with --mode tangent");
    Json *asked = keep(context, json_new_object());
    json_set_text(asked, "of", name);
    json_set_text(asked, "option", FORMAT(context, "%s %s", OPTIONS[result].name, name));
    json_set_text(asked, "over", option_choice(context, OPT_OVER) ? "time" : "end");
    json_set_text(asked, "mode", is_tangent ? "tangent" : "adjoint");
    json_set(asked, "wrt", inputs_of(context, is_tangent));
    request->derivatives = asked;
}

/* As in 500MB, 1.5 GiB or 2e9. */
static double bytes_in(Context *context, const char *text) {
    static const char prefixes[] = "kmgt";
    char *unit = NULL;
    double bytes = strtod(text, &unit);
    unit += strspn(unit, " ");
    const char *prefix = *unit ? strchr(prefixes, *unit | ' ') : NULL;
    bool is_binary = prefix && (unit[1] | ' ') == 'i';
    if (prefix) bytes *= pow(is_binary ? 1024 : 1000, (double)(prefix - prefixes + 1));
    unit += (prefix != NULL) + is_binary;
    if (!(bytes > 0) || isinf(bytes) || (*unit && strcasecmp(unit, "b") != 0))
        fail(context, EXIT_BAD_INPUT, "--memory %s: a size is written like 500MB or 2GB", text);
    return bytes;
}

Model *compile_derivatives(Context *context, Option result) {
    Request request = request_from_options(context, context->operands.items[0]);
    ask_for_derivatives(context, &request, result);
    double memory = context->option[OPT_MEMORY] ? bytes_in(context, context->option[OPT_MEMORY]) : 0;
    Model *model = compile_model(context, request);
    if (memory > 0) json_set_number(model->manifest.gradient, "memory", memory);
    if (context->option[OPT_CHECK]) json_set(model->manifest.gradient, "check", json_new_flag(true));
    return model;
}
