#include "driver/study/race.h"

#include "driver/figure/picture.h"
#include "driver/solver/conventions.h"
#include "driver/study/contest.h"
#include "driver/study/table.h"

#include <stdio.h>

enum { ROUNDS = 3, MOST_REPEATS = 5 };

/* Runs shorter than this are repeated within a round. */
static const double SHORT_SECONDS = 0.05;

typedef struct {
    const Json *flow;
    double scale;
    const char *folder;
    double power; /* the time grows as the error to minus this power */
} Race;

/* Geometric means over the grids. */
typedef struct {
    double seconds, error;
} Mean;

static const Json *rules(Context *context, const char *key) {
    return json_get(convention(context, "race"), key);
}

/* Those of --schemes race as they are given. */
static const Json *entrants_of(Context *context) {
    if (!context->option[OPT_SCHEMES]) return rules(context, "entrants");
    Json *entrants = keep(context, json_new_array());
    Strings schemes = option_list(context, OPT_SCHEMES, "");
    EACH (scheme, schemes) {
        Json *entrant = json_append(entrants, json_new_object());
        json_set_text(entrant, "name", *scheme);
        json_set_text(entrant, "scheme", *scheme);
    }
    return entrants;
}

static Trial plan_on_grid(Context *context, const Race *race, const char *scheme, int grid) {
    double cells = json_as_number(json_at(json_get(race->flow, "cells"), grid));
    return plan_contest(context, race->flow, scheme, cells, race->scale);
}

static Trials plan_ladder(Context *context, const Race *race, const char *scheme) {
    Trials ladder = {0};
    EACH_JSON (cells, json_get(race->flow, "cells"))
        *PUSH(context->arena, ladder) = plan_on_grid(context, race, scheme, cells.index);
    return ladder;
}

static double seconds_of(const Trial *trial) { return json_number(trial->row, "seconds", NAN); }

static void time_trial(Context *context, const Race *race, Trial *trial) {
    run_contest(context, trial, race->folder);
    for (int n = 1; n < MOST_REPEATS && n * seconds_of(trial) < SHORT_SECONDS; n++)
        run_contest(context, trial, race->folder);
}

/* The slope of the least-squares line, in logarithms, of the error against the cell size. */
static double observed_order(Context *context, Trials ladder) {
    double centre = 0;
    EACH (trial, ladder) centre += log((double)trial->model->cells[0]) / ladder.count;
    double covariance = 0;
    double variance = 0;
    EACH (trial, ladder) {
        double offset = log((double)trial->model->cells[0]) - centre;
        covariance += offset * log(contest_error(context, trial));
        variance += offset * offset;
    }
    return -covariance / variance;
}

typedef struct {
    const Race *race;
    const char *scheme;
    double cost;
} Candidate;

static void try_candidate(Context *context, void *data) {
    Candidate *given = data;
    Trial trial = plan_on_grid(context, given->race, given->scheme, 0);
    time_trial(context, given->race, &trial);
    given->cost = log(seconds_of(&trial)) + given->race->power * log(contest_error(context, &trial));
}

/* The logarithm of the time that it would take to reach an error of 1. */
static double log_cost(Context *context, const Race *race, const char *scheme) {
    Candidate result = {.race = race, .scheme = scheme};
    with_scratch(context, try_candidate, &result);
    return isnan(result.cost) ? (double)INFINITY : result.cost;
}

/* Each candidate tries longer and longer steps on the coarsest grid, until it has clearly passed its best. */
static const char *best_candidate(Context *context, const Race *race, const Json *candidates) {
    const double clearly = log(1.5);
    /* No step is this many times as long as the first. */
    const double hopeless = log(4);
    const char *best = json_as_text(json_at(candidates, 0));
    double least = INFINITY;
    EACH_JSON (candidate, candidates) {
        double own_least = INFINITY;
        EACH_JSON (step, rules(context, "steps")) {
            const char *scheme = FORMAT(context, "%s, %s", candidate.text, step.text);
            double cost = log_cost(context, race, scheme);
            if (cost < least) best = scheme;
            least = fmin(least, cost);
            if (isinf(cost) || cost > own_least + clearly || cost > least + hopeless) break;
            own_least = fmin(own_least, cost);
        }
    }
    return best;
}

static Mean mean_of(Context *context, Trials ladder) {
    Mean mean = {1, 1};
    EACH (trial, ladder) {
        mean.seconds *= pow(seconds_of(trial), 1.0 / ladder.count);
        mean.error *= pow(contest_error(context, trial), 1.0 / ladder.count);
    }
    return mean;
}

static double seconds_to_reach(const Race *race, Mean mean, double error) {
    return mean.seconds * pow(mean.error / error, race->power);
}

static Json *standing_of(Context *context, const Race *race, Trials ladder, Mean baseline) {
    Mean own = mean_of(context, ladder);
    double seconds = seconds_to_reach(race, own, baseline.error);
    bool is_between = contest_error(context, &ladder.items[0]) >= baseline.error &&
                      contest_error(context, &ladder.items[ladder.count - 1]) <= baseline.error;
    Json *row = json_new_object();
    json_set_text(row, "flow", json_text(race->flow, "title"));
    json_set_text(row, "scheme", ladder.items[0].label);
    json_set_number(row, "error", baseline.error);
    json_set_number(row, "seconds", seconds);
    json_set_number(row, "speedup", baseline.seconds / seconds);
    json_set_text(row, "bound", isnan(seconds) ? "broke down" : is_between ? "" : "extrapolated");
    json_set_number(row, "error_ratio", own.error / baseline.error);
    json_set_number(row, "time_ratio", own.seconds / baseline.seconds);
    json_set_number(row, "power", race->power);
    json_set(row, "shocked", json_new_flag(json_as_flag(json_get(race->flow, "shocked"))));
    return row;
}

static Chart chart_of(Context *context, const Race *race, const Trials *ladders) {
    const char *field = field_label(context, json_as_text(convention(context, "main_field")));
    Chart chart = {.title = json_text(race->flow, "title"),
                   .x_label = "time to solution (s)",
                   .y_label = FORMAT(context, "L1 error of %s", field),
                   .log_x = true,
                   .log_y = true};
    EACH_JSON (entrant, entrants_of(context)) {
        const Trials *ladder = &ladders[entrant.index];
        const char *name = json_text(entrant.value, "name");
        add_curve(context, &chart, name, STROKE_POINTS, entrant.index, ladder->count);
        for (int n = 0; n < ladder->count; n++) {
            chart.curves.items[entrant.index].x[n] = seconds_of(&ladder->items[n]);
            chart.curves.items[entrant.index].y[n] = contest_error(context, &ladder->items[n]);
        }
    }
    return chart;
}

/* The first entrant is the baseline, whose order sets what an error is worth in time. */
static Chart run_race(Context *context, Race race, Json *runs, Json *standings) {
    const char *title = json_text(race.flow, "title");
    const Json *entrants = entrants_of(context);
    const int count = json_count(entrants);
    Trials *ladders = NEW(context->arena, Trials, count);
    Trials plain = plan_ladder(context, &race, json_text(json_at(entrants, 0), "scheme"));
    EACH (trial, plain) run_contest(context, trial, race.folder);
    race.power = (plain.items[0].model->program.graph.dimension + 1) / observed_order(context, plain);
    EACH_JSON (entrant, entrants) {
        const Json *candidates = json_get(entrant.value, "best_of");
        if (candidates) say(context, "%s: choosing the %s", title, json_text(entrant.value, "name"));
        const char *scheme =
            candidates ? best_candidate(context, &race, candidates) : json_text(entrant.value, "scheme");
        ladders[entrant.index] = plan_ladder(context, &race, scheme);
    }
    /* In turn, so that a slow minute does not fall on one entrant. */
    for (int round = 0; round < ROUNDS; round++) {
        say(context, "%s: round %d of %d", title, round + 1, ROUNDS);
        for (int grid = 0; grid < plain.count; grid++)
            for (int n = 0; n < count; n++) time_trial(context, &race, &ladders[n].items[grid]);
    }
    EACH_JSON (entrant, entrants) {
        Trials ladder = ladders[entrant.index];
        EACH (trial, ladder) json_append(runs, json_clone(trial->row));
        Json *row = json_append(standings, standing_of(context, &race, ladder, mean_of(context, ladders[0])));
        json_set_text(row, "entrant", json_text(entrant.value, "name"));
    }
    return chart_of(context, &race, ladders);
}

static Json *summary_of(const Json *standings, const char *entrant) {
    Json *summary = json_new_object();
    double logarithms = 0;
    int count = 0;
    json_set_text(summary, "entrant", entrant);
    EACH_JSON (row, standings) {
        bool counts = json_as_flag(json_get(row.value, "shocked"));
        if (!counts || strcmp(json_text(row.value, "entrant"), entrant) != 0) continue;
        double speedup = fmax(json_number(row.value, "speedup", 0), 0);
        logarithms += log(speedup);
        count++;
        if (speedup >= json_number(summary, "worst_speedup", INFINITY)) continue;
        json_set_number(summary, "worst_speedup", speedup);
        json_set_text(summary, "worst_flow", json_text(row.value, "flow"));
    }
    json_set_number(summary, "speedup", exp(logarithms / count));
    return summary;
}

void run_races(Context *context, double scale, const char *folder, Json *document) {
    static const Column by_flow[] = {{"flow", "flow", NULL},
                                     {"scheme", "scheme", NULL},
                                     {"error_ratio", "error", "%.3f"},
                                     {"time_ratio", "time", "%.3f"},
                                     {"power", "power", "%.2f"},
                                     {"speedup", "speed-up", "%.3g"},
                                     {"bound", "", NULL}};
    static const Column overall[] = {{"entrant", "over the shocked flows", NULL},
                                     {"speedup", "speed-up", "%.3g"},
                                     {"worst_speedup", "at worst", "%.3g"},
                                     {"worst_flow", "on", NULL}};
    Json *runs = json_set(document, "runs", json_new_array());
    Json *standings = json_set(document, "at_equal_error", json_new_array());
    Json *summaries = json_set(document, "over_shocked_flows", json_new_array());
    Figure figure = {.title = "error against time to solution", .columns = 2};
    EACH_JSON (flow, rules(context, "flows")) {
        Race race = {.flow = flow.value, .scale = scale, .folder = folder};
        *PUSH(context->arena, figure.charts) = run_race(context, race, runs, standings);
    }
    EACH_JSON (entrant, entrants_of(context))
        json_append(summaries, summary_of(standings, json_text(entrant.value, "name")));
    printf("\nagainst the first scheme of each flow; speed-up = 1 / (time * error^power)\n\n");
    print_table(context, standings, by_flow, COUNT(by_flow));
    putchar('\n');
    print_table(context, summaries, overall, COUNT(overall));
    draw_figure(context, &figure, figure_path(context, FORMAT(context, "%s/bench", folder)));
}
