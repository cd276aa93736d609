/* The derivatives of a run. The time loop takes the run itself, and tells this of each step. All calls are
 * collective.
 *
 * Such a program has further procedures:
 *   begin_result, count_step, end_result
 *       find the scalar `result`: at the start, after each step, and at the end;
 *   repeat_step
 *       takes a step of `dt` to the time `landing`, at the `guard_level` given, and counts it;
 *   reverse_start, reverse_step, reverse_end
 *       in an adjoint: the reversals of the start, of that, and of the end.
 * The tangent or adjoint of a scalar NAME is the scalar change_of_NAME. */
#pragma once
#include "runtime/gradient/task.h"

static inline bool fs_asks_for_gradient(const Manifest *manifest) {
    return json_count(manifest->gradient) > 0;
}

/* Before the constants are set. */
fs_gradient fs_new_gradient(const fs_output *output, fs_watcher watcher);

/* Once the state is prepared, and after each step. */
void fs_begin_gradient(fs_gradient *gradient);
void fs_follow_step(fs_gradient *gradient, double likely_steps);

/* Finds the derivatives, and writes and prints them. The state is lost. Returns the exit status. */
int fs_finish_gradient(fs_gradient *gradient, double seconds_so_far);
void fs_free_gradient(fs_gradient *gradient);
