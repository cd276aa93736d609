/* The commands. Each returns the exit status. */
#pragma once
#include "driver/shell/options.h"

typedef int CommandFunction(Context *context);

CommandFunction command_run, command_build, command_generate, command_check, command_list, command_gradient,
    command_optimize;
CommandFunction command_compare, command_converge, command_plot, command_spectrum, command_analyze,
    command_bench, command_sweep;
