/* Figures, through gnuplot. The script and its data stay beside the picture, so that it can be restyled. */
#pragma once
#include "driver/figure/dataset.h"

typedef enum { STROKE_LINE, STROKE_POINTS, STROKE_MARKERS, STROKE_TRUTH, STROKE_GUIDE } Stroke;

typedef struct {
    const char *label;
    Stroke stroke;
    int colour;
    int64_t count;
    double *x, *y; /* a NaN leaves a gap */
} Curve;

typedef struct {
    bool given;
    double low, high;
} Range;

typedef struct {
    const char *title, *x_label, *y_label;
    Range x, y;
    bool log_x, log_y;
    bool y_points_down;
    LIST(Curve) curves;
} Chart;

typedef struct {
    const char *title;
    Grid grid;
    double *fluid; /* the share of each cell, if there is a body */
} Map;

typedef enum { PALETTE_SEQUENTIAL, PALETTE_DIVERGING, PALETTE_SHADOW } Palette;

/* The sequential one if there is none of that name. */
Palette palette_named(const char *name);

/* Either charts, in rows of `columns`; or maps, on one colour scale. */
typedef struct {
    const char *title;
    LIST(Chart) charts;
    int columns;
    LIST(Map) maps;
    const char *x_label, *y_label, *value_label;
    Range range;
    bool log;
    Palette palette;
    int contours;
} Figure;

Curve *add_curve(Context *context, Chart *chart, const char *label, Stroke stroke, int colour, int64_t count);

/* `stem` and the extension that --format gives. */
const char *figure_path(Context *context, const char *stem);

/* Returns false, having said why, if there is no gnuplot. Never replaces a script that was edited, or a
 * picture that it did not draw, unless --overwrite is given. */
bool draw_figure(Context *context, const Figure *figure, const char *path);

/* Likewise a GIF, whose frames have one layout and are given one range of values. */
bool draw_frames(Context *context, Figure *frames, int count, const char *path);
