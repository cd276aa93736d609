#include "driver/study/sweep.h"

#include "driver/solver/model.h"
#include "support/typed.h"

#include <math.h>
#include <string.h>

enum { MOST_SWEEP_POINTS = 1000 };

static void add_steps(Context *context, SweepAxis *axis, const char *text) {
    Strings parts = text_split(context->arena, text, ":");
    double numbers[3] = {NAN, NAN, NAN};
    for (int n = 0; n < 3 && parts.count == 3; n++) numbers[n] = typed_number(parts.items[n]);
    const double first = numbers[0];
    const double step = numbers[2];
    const double steps = floor((numbers[1] - first) / step + 1e-9);
    if (!(steps >= 0 && isfinite(steps) && isfinite(step)))
        fail(context, EXIT_BAD_INPUT,
             "--over %s=%s: a range is written FIRST:LAST:STEP, with a step that leads towards LAST",
             axis->key, text);
    for (int n = 0; n <= (int)fmin(steps, MOST_SWEEP_POINTS); n++) {
        double value = first + n * step;
        bool is_round_off = fabs(value) < 1e-12 * fabs(step);
        *PUSH(context->arena, axis->values) = FORMAT(context, "%.14g", is_round_off ? 0 : value);
    }
}

static SweepAxis read_axis(Context *context, const char *setting) {
    SweepAxis axis = {.key = setting_key(context, setting)};
    Strings items = split_list(context, strchr(setting, '=') + 1);
    EACH (item, items) {
        if (strchr(*item, ':'))
            add_steps(context, &axis, *item);
        else
            *PUSH(context->arena, axis.values) = *item;
    }
    if (!axis.values.count) fail(context, EXIT_BAD_INPUT, "--over %s: give some values", setting);
    for (int n = 0; n < axis.values.count; n++)
        if (strings_contain((Strings){axis.values.items, n, n}, axis.values.items[n]))
            fail(context, EXIT_BAD_INPUT, "--over %s: %s comes twice", setting, axis.values.items[n]);
    return axis;
}

Sweep read_sweep(Context *context) {
    if (!context->swept.count) fail(context, EXIT_BAD_INPUT, "sweep needs --over, as in --over angle=0:8:2");
    Sweep sweep = {.count = 1};
    Strings taken = {0};
    EACH (setting, context->settings) *PUSH(context->arena, taken) = setting_key(context, *setting);
    EACH (setting, context->swept) {
        SweepAxis axis = read_axis(context, *setting);
        if (strings_contain(taken, axis.key))
            fail(context, EXIT_BAD_INPUT, "--over %s: '%s' is already set or swept", *setting, axis.key);
        if ((double)sweep.count * axis.values.count > MOST_SWEEP_POINTS)
            fail(context, EXIT_BAD_INPUT, "--over %s: a sweep may have at most %d runs", *setting,
                 MOST_SWEEP_POINTS);
        axis.stride = sweep.count;
        sweep.count *= axis.values.count;
        *PUSH(context->arena, taken) = axis.key;
        *PUSH(context->arena, sweep.axes) = axis;
    }
    return sweep;
}

int index_along(const SweepAxis *axis, int point) { return point / axis->stride % axis->values.count; }

Strings settings_at(Context *context, const Sweep *sweep, int point, int first_axis) {
    Strings settings = {0};
    for (int n = first_axis; n < sweep->axes.count; n++) {
        const SweepAxis *axis = &sweep->axes.items[n];
        const char *value = axis->values.items[index_along(axis, point)];
        *PUSH(context->arena, settings) = FORMAT(context, "%s=%s", axis->key, value);
    }
    return settings;
}

int neighbour_of(const Sweep *sweep, int point) {
    EACH (axis, sweep->axes)
        if (index_along(axis, point)) return point - axis->stride;
    return -1;
}
