/* The points that a search has tried, each by a run of one compiled solver. */
#pragma once
#include "driver/solver/model.h"

typedef struct {
    const char *name;
    Json *value; /* in the manifest */
    double low, high;
    double size;     /* the unit in which the search moves it */
    double steepest; /* the largest size of its derivative so far */
} Unknown;

typedef struct {
    double *at, *gradient, value;
} Point;

typedef struct {
    Context *context;
    Model *model;
    const char *run; /* the folder of each evaluation */
    LIST(Unknown) unknowns;
    Point first, best, last;
    LIST(Point) points;
    Json *rows;
    int most, failures, given_overrides;
    bool was_stopped;
    const char *optimizer_status; /* NLopt's last word, or NULL */
} Search;

/* Of the model's inputs, with --bounds and --evaluations. */
Search new_search(Context *context, Model *model);

/* At the same place as another point, if one is given. */
Point new_point(const Search *search, const Point *like);

/* Returns the solver's status. The value is NaN if the run fails. */
int run_at(Search *search, Point *point);

/* Counts and prints an evaluation. */
void note_point(Search *search, Point point);

bool may_evaluate(const Search *search);

/* The derivative by an unknown, or 0 if a bound keeps the search from following it. */
double free_derivative(const Search *search, const Point *point, int unknown);

/* The length of those derivatives, in the unknowns' sizes. */
double slope_at(const Search *search, const Point *point);
