/* The same run again from its start, with a tangent or a changed input. All calls are collective. */
#pragma once
#include "runtime/gradient/task.h"

double *fs_change_of(const fs_grid *grid, const char *scalar);

/* Brings the flow's scalars and the state to what `initialize` first found. The changes stay. */
void fs_forget_flow(const fs_gradient *gradient);

/* Leaves the scalars `result` and `change_of_result`. Returns false if it was stopped. */
bool fs_replay_tangent(fs_gradient *gradient, const Json *input);

/* Compares a derivative with central differences, and adds what it finds to `report`. Returns whether they
 * agree. */
bool fs_check_derivative(fs_gradient *gradient, const Json *input, double derivative, Json *report);
