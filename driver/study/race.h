/* Time to solution at equal error: each entrant runs each flow of the conventions on a ladder of grids. */
#pragma once

#include "driver/study/trial.h"

typedef struct {
    const char *title;
    int sizes;
    Trials trials; /* an entrant's sizes follow each other */
} Race;

typedef LIST(Race) Races;

/* The grids are `scale` times their usual size. */
Races plan_races(Context *context, double scale);

/* Adds `runs` and `at_equal_error` to the document, prints the second, and draws the first. */
void run_races(Context *context, Races races, const char *folder, Json *document);
