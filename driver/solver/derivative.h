/* A model that also finds derivatives, as --wrt, --over, --mode, --memory and --check ask. */
#pragma once
#include "driver/solver/model.h"

/* Adds them to a request. `result` is the option that names what is differentiated. */
void ask_for_derivatives(Context *context, Request *request, Option result);

/* For the case on the command line. */
Model *compile_derivatives(Context *context, Option result);
