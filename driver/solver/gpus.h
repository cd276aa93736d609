/* What is known of NVIDIA's architectures. */
#pragma once
#include "driver/shell/context.h"
#include "generator/ir/program.h"

/* Those of --arch; or else those of this machine's GPUs, or sm_80. */
Strings gpu_architectures(Context *context);

/* Gives the target the shared memory of the smallest of them. */
void fit_to_gpus(Context *context, Target *target);
