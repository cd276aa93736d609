#include "runtime/gradient/course.h"

#include "runtime/grid/names.h"
#include "runtime/grid/tape.h"

#include <string.h>

/* How many steps can be reversed with so many checkpoints, if none is repeated more often than this. */
static double reach_of(int slots, int64_t repeats) {
    double reach = repeats >= 0;
    int64_t fewer = slots < repeats ? slots : repeats;
    for (int64_t n = 1; n <= fewer; n++) reach = reach * (double)(slots + repeats - fewer + n) / (double)n;
    return reach;
}

static int64_t repeats_for(int64_t steps, int slots) {
    int64_t repeats = slots == 1 ? steps - 1 : 0;
    while (reach_of(slots, repeats) < (double)steps) repeats++;
    return repeats;
}

/* The steps that are repeated in all. One of the slots holds the start. */
static double cost_of(int64_t steps, int slots) {
    int64_t repeats = repeats_for(steps, slots);
    return (double)repeats * (double)steps - reach_of(slots + 1, repeats - 1);
}

/* How far to go before the next checkpoint, or before the last step. */
static int64_t stride_for(int64_t steps, int slots) {
    if (steps == 1 || slots == 1) return steps - 1;
    int64_t repeats = repeats_for(steps, slots);
    return (int64_t)fmin(reach_of(slots, repeats - 1), (double)steps - reach_of(slots - 1, repeats - 1));
}

fs_course fs_new_course(fs_grid *grid, const Json *kept) {
    fs_course course = {.grid = grid};
    EACH_JSON (name, kept) {
        int field = fs_find_field(grid, name.text);
        *PUSH(&course.arena, course.kept) = field;
        course.bytes += fs_cell_bytes(grid, field);
    }
    return course;
}

void fs_log_step(fs_course *course) {
    const fs_grid *grid = course->grid;
    *PUSH(&course->arena, course->steps) =
        (fs_taken_step){*fs_scalar(grid, "dt"), *fs_scalar(grid, "time"), *fs_scalar(grid, "tried_level")};
}

static void call_for_step(fs_course *course, int64_t step, const char *procedure) {
    fs_taken_step taken = course->steps.items[step];
    *fs_scalar(course->grid, "dt") = taken.dt;
    *fs_scalar(course->grid, "landing") = taken.end;
    *fs_scalar(course->grid, "guard_level") = taken.level;
    fs_call(course->grid, procedure);
}

void fs_repeat_step(fs_course *course, int64_t step) {
    call_for_step(course, step, "repeat_step");
    course->repeated++;
}

static void keep_state(fs_course *course, int64_t step) {
    size_t bytes = fs_flow_scalars(course->grid) * sizeof(double);
    fs_waypoint *waypoint = PUSH(&course->arena, course->waypoints);
    waypoint->step = step;
    if (!waypoint->scalars) waypoint->scalars = arena_alloc(&course->arena, bytes);
    memcpy(waypoint->scalars, course->grid->scalars, bytes);
    EACH (field, course->kept) fs_push_field(course->grid, *field);
}

void fs_keep_state(fs_course *course) { keep_state(course, course->steps.count); }

static const fs_waypoint *last_waypoint(const fs_course *course) {
    return &course->waypoints.items[course->waypoints.count - 1];
}

static void load_state(fs_course *course) {
    memcpy(course->grid->scalars, last_waypoint(course)->scalars,
           fs_flow_scalars(course->grid) * sizeof(double));
    for (int n = 0; n < course->kept.count; n++)
        fs_peek_field(course->grid, course->kept.items[n], course->kept.count - 1 - n);
    fs_call(course->grid, "refresh");
}

static void drop_state(fs_course *course) {
    course->waypoints.count--;
    fs_drop_fields(course->grid, course->kept.count);
}

/* The adjoints are still 0, so a trial shows what a step puts on the tape, and changes nothing. */
void fs_try_reversal(fs_course *course) {
    fs_keep_state(course);
    call_for_step(course, 0, "reverse_step");
    load_state(course);
    drop_state(course);
}

void fs_plan_checkpoints(fs_course *course, double bytes, double likely_steps) {
    fs_grid *grid = course->grid;
    double size = (double)course->bytes;
    double of_step = (double)fs_tape_peak(grid) - 2 * size;
    double room = (double)fs_tape_room(grid);
    double slots = fmin(floor((bytes - of_step) / size), fmin(1.5 * likely_steps + 8, 1 << 20));
    course->slots = (int)fmax(slots, 2);
    if (course->slots * size + of_step > room)
        fs_extend_tape(grid, (size_t)(course->slots * size + of_step - room));
}

static int slots_from_last(const fs_course *course) { return course->slots - course->waypoints.count + 1; }

bool fs_is_waypoint(const fs_course *course, double likely_steps) {
    int64_t last = last_waypoint(course)->step;
    int64_t ahead = (int64_t)fmin(likely_steps, 1e12) - last;
    int64_t gone = course->steps.count - last;
    return slots_from_last(course) > 1 && ahead > gone + 1 &&
           gone >= stride_for(ahead, slots_from_last(course));
}

/* The run's checkpoints were placed for a guess of its length. The last ones go if that makes the rest
 * cheaper. */
static void keep_best_checkpoints(fs_course *course) {
    const fs_waypoint *waypoints = course->waypoints.items;
    double least = INFINITY;
    double before = 0;
    int best = 1;
    for (int n = 0; n < course->waypoints.count && waypoints[n].step < course->steps.count; n++) {
        if (n) before += cost_of(waypoints[n].step - waypoints[n - 1].step, course->slots - n + 1);
        double cost = before + cost_of(course->steps.count - waypoints[n].step, course->slots - n);
        if (cost >= least) continue;
        least = cost;
        best = n + 1;
    }
    while (course->waypoints.count > best) drop_state(course);
}

bool fs_go_backward(fs_course *course, fs_watcher watcher) {
    keep_best_checkpoints(course);
    for (int64_t end = course->steps.count; end > 0; end--) {
        if (last_waypoint(course)->step == end) drop_state(course);
        load_state(course);
        for (int64_t at = last_waypoint(course)->step; at < end - 1;) {
            for (int64_t next = at + stride_for(end - at, slots_from_last(course)); at < next; at++)
                fs_repeat_step(course, at);
            if (at < end - 1) keep_state(course, at);
        }
        call_for_step(course, end - 1, "reverse_step");
        if (!watcher.proceeds(watcher.context, "backward", course->steps.count - end + 1,
                              course->steps.count))
            return false;
    }
    return true;
}
