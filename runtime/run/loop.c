/* The course of a run: its start, the time loop, and its three ways to end. */
#include "runtime/run/run.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ATTEMPTS = 16, STEPS_A_SURVEY = 50 };

/* A step may stretch by this share to land on a time, rather than leave a sliver. */
static const double SLIVER = 1e-9;

static volatile sig_atomic_t stop_signal;

static void note_signal(int number) { stop_signal = number; }

void fs_catch_signals(void) {
    static const int stops[] = {SIGTERM, SIGINT, SIGUSR1};
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (size_t n = 0; n < sizeof stops / sizeof *stops; n++) sigaction(stops[n], &action, NULL);
    /* A closed pipe or a file size limit should be an error that is reported, not a silent death. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

/* The first that the program has raised, or "". */
static fs_text refusal(const fs_run *run) {
    cJSON *refusals = fs_raised_messages(run, "refusals");
    fs_text first = fs_format("%s", refusals->child ? refusals->child->valuestring : "");
    cJSON_Delete(refusals);
    return first;
}

static void stop_if_refused(const fs_run *run) {
    fs_text message = refusal(run);
    if (message.text[0]) fs_fail(FS_EXIT_BAD_INPUT, "%s", message.text);
}

static void initialize(fs_run *run) {
    const cJSON *manifest = run->options.manifest, *item;
    if (json_get(manifest, "load")) fs_import_snapshot(run, json_get(manifest, "load"));
    fs_call(run, "initialize");
    stop_if_refused(run);
    if (*fs_scalar(run, "invalid") > 0) {
        fs_text fault = fs_describe_fault(run);
        fs_fail(FS_EXIT_BAD_INPUT, "%s: the initial state is not physical: %s",
                json_string(manifest, "initial_origin"), fault.text);
    }
    cJSON *notices = fs_raised_messages(run, "notices");
    cJSON_ArrayForEach (item, notices)
        if (!fs_rank()) fprintf(stderr, "fluxsmith: note: %s\n", item->valuestring);
    cJSON_Delete(notices);
}

static bool is_output_time(const fs_run *run) {
    double every = run->options.output_every;
    return every > 0 && fabs(run->time - round(run->time / every) * every) <= 1e-12 * run->time;
}

static double next_landing(const fs_run *run) {
    const fs_options *options = &run->options;
    if (!(options->output_every > 0)) return options->t_end;
    double count = run->time / options->output_every;
    double output = ((is_output_time(run) ? round(count) : floor(count)) + 1) * options->output_every;
    return output < options->t_end * (1 - 1e-12) ? output : options->t_end;
}

static bool is_finished(const fs_run *run) {
    return run->time >= run->options.t_end || (double)run->step >= run->options.steps;
}

static void write_due_outputs(fs_run *run, bool snapshot_exists) {
    bool snapshot = is_output_time(run);
    if (snapshot || run->step % run->options.history_every == 0 || is_finished(run)) fs_record_history(run);
    if (!snapshot || snapshot_exists) return;
    fs_text name = fs_snapshot_name(run->next_snapshot++);
    fs_write_snapshot(run, name.text);
    fs_extend_series(run, name.text);
}

/* Tries the step as it is, then limited, and then limited and ever shorter. Returns the length that came out
 * physical; or 0, with the scalars as they were. */
static double attempt_step(fs_run *run, double dt, double *saved) {
    size_t bytes = (size_t)run->solver->scalar_count * sizeof(double);
    memcpy(saved, run->scalars, bytes);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        if (attempt > 1) dt /= 2;
        *fs_scalar(run, "time") = run->time;
        *fs_scalar(run, "dt") = dt;
        *fs_scalar(run, "attempt") = attempt;
        bool taken = fs_call(run, attempt ? "retry" : "advance");
        if (taken && !(*fs_scalar(run, "invalid") > 0)) {
            run->redone_steps += attempt > 0;
            run->shortened_steps += attempt > 1;
            return dt;
        }
        memcpy(run->scalars, saved, bytes);
        if (!taken) break;
    }
    return 0;
}

/* Returns what went wrong, or "". */
static fs_text take_step(fs_run *run, double *saved) {
    const fs_options *options = &run->options;
    double dt = options->dt > 0 ? options->dt : fmin(options->cfl / *fs_scalar(run, "rate"), options->max_dt);
    double landing = next_landing(run);
    bool lands = landing - run->time <= dt * (1 + SLIVER);
    if (lands) dt = landing - run->time;
    long long step = run->step + 1;
    *fs_scalar(run, "time") = run->time;
    *fs_scalar(run, "dt") = dt;
    if (fs_call(run, "limit_step")) {
        fs_text message = refusal(run);
        if (message.text[0]) return fs_format("in step %lld, at t = %.9g: %s", step, run->time, message.text);
        lands = lands && *fs_scalar(run, "dt") == dt;
        dt = *fs_scalar(run, "dt");
    }
    if (!(run->time + dt > run->time) || !isfinite(dt))
        return fs_format("the flow became unphysical in step %lld, at t = %.9g: its time step is %g", step,
                         run->time, dt);
    *fs_scalar(run, "reporting") =
        lands || step % options->history_every == 0 || (double)step >= options->steps;
    double taken = attempt_step(run, dt, saved);
    fs_call(run, "accept");
    if (taken == 0) {
        fs_text fault = fs_describe_fault(run);
        fs_call(run, "accept");
        return fs_format("the flow became unphysical in step %lld, at t = %.9g: %s", step, run->time,
                         fault.text);
    }
    run->time = lands && taken == dt ? landing : run->time + taken;
    run->step++;
    return (fs_text){""};
}

static bool must_stop(const fs_run *run) {
    bool is_late = fs_seconds() - run->started >= run->options.wall_time;
    return fs_all_max(stop_signal || is_late || run->write_fault.text[0]) > 0;
}

static int finish(fs_run *run, const char *fault) {
    fs_report_progress(run, true);
    fs_write_checkpoint(run);
    *fs_scalar(run, "time") = run->time;
    fs_call(run, "assess");
    if (*fault) {
        fs_write_snapshot(run, "last_good.h5");
        fs_extend_series(run, "last_good.h5");
        fs_write_summary(
            run, "unphysical",
            fs_format("%s; the last good state is in %s", fault, fs_path(run, "last_good.h5").text).text);
        return FS_EXIT_UNPHYSICAL;
    }
    if (!is_finished(run)) {
        fs_write_summary(
            run, "stopped",
            fs_format("stopped early; continue with --restart %s", fs_path(run, "checkpoint.h5").text).text);
        return 0;
    }
    fs_write_snapshot(run, "final.h5");
    fs_extend_series(run, "final.h5");
    if (run->solver->dimension == 1) fs_write_profile(run, "final.h5", "final.csv");
    fs_write_summary(run, "ok", NULL);
    return 0;
}

static void start(fs_run *run) {
    const fs_options *options = &run->options;
    if (options->restart) fs_read_checkpoint(run);
    fs_set_constants(run);
    if (!options->restart) initialize(run);
    *fs_scalar(run, "time") = run->time;
    fs_call(run, "prepare");
    stop_if_refused(run);
    if (run->time > options->t_end || (double)run->step > options->steps)
        fs_fail(FS_EXIT_BAD_INPUT, "%s is at t = %g and step %lld, but this run ends at t = %g or step %g",
                options->restart, run->time, (long long)run->step, options->t_end, options->steps);
    run->first_step = run->step, run->first_time = run->time;
    fs_open_folder(run);
    fs_write_summary(run, "running", NULL);
    fs_open_history(run);
    if (options->restart) fs_resume_series(run);
    write_due_outputs(run, options->restart != NULL && run->next_snapshot > 0);
}

int fs_simulate(fs_run *run) {
    start(run);
    double *saved = fs_alloc((size_t)run->solver->scalar_count, sizeof(double));
    fs_text fault = {""};
    for (bool stop = false; !stop && !is_finished(run);) {
        double before = fs_seconds();
        double last_output = is_output_time(run) ? run->time : -(double)INFINITY;
        fault = take_step(run, saved);
        if (fault.text[0]) break;
        if (run->step % STEPS_A_SURVEY == 0) fs_call(run, "survey");
        stop = must_stop(run);
        run->stepping_seconds += fs_seconds() - before;
        /* The step across a switch is so short that both its ends can be the same output time. */
        write_due_outputs(run, run->time - last_output < 1e-11 * run->time);
        int64_t every = run->options.checkpoint_every;
        if (every && run->step % every == 0 && !stop && !is_finished(run)) fs_write_checkpoint(run);
        fs_report_progress(run, false);
    }
    free(saved);
    return finish(run, fault.text);
}
