#include "driver/syntax.h"

#include "driver/solver/conventions.h"

#include <limits.h>
#include <string.h>

#define MODEL (BIT(OPT_CELLS) | BIT(OPT_SET) | BIT(OPT_BACKEND) | BIT(OPT_PRECISION) | BIT(OPT_QUIET))
#define SOURCES (MODEL | BIT(OPT_SCHEME) | BIT(OPT_ARCH) | BIT(OPT_OUT) | BIT(OPT_RANKS))
#define FOLDER (BIT(OPT_OUT) | BIT(OPT_OVERWRITE))
#define RESULTS (FOLDER | BIT(OPT_QUIET))
#define SPLIT (BIT(OPT_RANKS) | BIT(OPT_THREADS) | BIT(OPT_OVERLAP))
#define RUNS (MODEL | FOLDER | SPLIT | BIT(OPT_ARCH) | BIT(OPT_HALOS))
#define FIGURE (BIT(OPT_FIELD) | BIT(OPT_FORMAT))
#define PICTURE                                                                                              \
    (BIT(OPT_SLICE) | BIT(OPT_ZOOM) | BIT(OPT_RANGE) | BIT(OPT_LOG) | BIT(OPT_MARKERS) | BIT(OPT_CONTOURS))
#define STUDY (RUNS | FIGURE | BIT(OPT_SCHEMES) | BIT(OPT_SWEEP) | BIT(OPT_SAME_DATA) | BIT(OPT_REFERENCE))
#define DERIVATIVES                                                                                          \
    (RUNS | BIT(OPT_SCHEME) | BIT(OPT_RESTART) | BIT(OPT_WRT) | BIT(OPT_MODE) | BIT(OPT_OVER) |              \
     BIT(OPT_MEMORY))

const Command COMMANDS[] = {
    {"run", "CASE", 1, RUNS | BIT(OPT_SCHEME) | BIT(OPT_RESTART), command_run,
     "generate a solver, compile it and run it"},
    {"compare", "CASE", 1, STUDY | PICTURE, command_compare,
     "errors and costs of several schemes, and a figure"},
    {"converge", "CASE", 1, STUDY | BIT(OPT_SCHEME) | BIT(OPT_REGIME), command_converge,
     "errors, observed orders, and a figure"},
    {"sweep", "CASE", 1,
     RUNS | BIT(OPT_SCHEME) | BIT(OPT_OVER_VALUES) | BIT(OPT_COLD) | BIT(OPT_HISTORY) | BIT(OPT_FORMAT),
     command_sweep, "a run for each value of some params, with one table and a figure"},
    {"gradient", "CASE", 1, DERIVATIVES | BIT(OPT_OF) | BIT(OPT_CHECK), command_gradient,
     "the derivatives of a result by params or by the initial state"},
    {"optimize", "CASE", 1,
     DERIVATIVES | BIT(OPT_MINIMIZE) | BIT(OPT_BOUNDS) | BIT(OPT_EVALUATIONS) | BIT(OPT_FORMAT),
     command_optimize, "the params that make a result least"},
    {"analyze", "SCHEME...", INT_MAX, RESULTS | BIT(OPT_SET) | BIT(OPT_FORMAT), command_analyze,
     "dispersion, dissipation, order and the largest stable cfl"},
    {"plot", "RUN...", INT_MAX,
     RESULTS | FIGURE | PICTURE | BIT(OPT_HISTORY) | BIT(OPT_SURFACE) | BIT(OPT_LINE) | BIT(OPT_ANIMATE),
     command_plot, "a figure from finished runs"},
    {"spectrum", "RUN...", INT_MAX,
     RESULTS | BIT(OPT_FORMAT) | BIT(OPT_FROM) | BIT(OPT_REFERENCE) | BIT(OPT_WEIGHTED), command_spectrum,
     "kinetic-energy spectra of finished runs"},
    {"check", "CASE", 1, MODEL | BIT(OPT_SCHEME) | BIT(OPT_ARCH) | SPLIT, command_check,
     "validate; print settings, halos, operation counts and memory"},
    {"build", "CASE", 1, SOURCES, command_build, "leave the sources and a stand-alone solver in a folder"},
    {"generate", "CASE-or-SCHEME", 1,
     SOURCES | BIT(OPT_SHOW) | BIT(OPT_OF) | BIT(OPT_WRT) | BIT(OPT_MODE) | BIT(OPT_OVER), command_generate,
     "leave only the sources"},
    {"bench", "", 0, RUNS | BIT(OPT_SCHEMES) | BIT(OPT_ONLY), command_bench,
     "measure this machine, and the schemes on it"},
    {"list", "", 0, 0, command_list, "the shipped cases, schemes and parts"},
};

const int COMMAND_COUNT = COUNT(COMMANDS);

Syntax syntax_of(const Command *command) {
    return (Syntax){
        .command = command->name, .specs = OPTIONS, .count = OPT_COUNT, .allowed = command->options};
}

const char *filled_in(Context *context, const char *text) {
    EACH_JSON (phrase, strchr(text, '{') ? convention(context, "help") : NULL)
        text = text_replace(context->arena, text, FORMAT(context, "{%s}", phrase.key), phrase.text);
    return text;
}
