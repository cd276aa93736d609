/* The `spectrum` command. Shell n holds the modes whose wavenumber rounds to n times that of the longest
 * side, so the shells sum to the mean kinetic energy. */
#include "driver/commands/commands.h"
#include "driver/figure/picture.h"
#include "driver/study/table.h"

#include "driver/solver/conventions.h"

#include <fftw3.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    double unit;  /* the wavenumber of shell 1 */
    int count;    /* of shells, out to the corners */
    int complete; /* of shells that the grid holds whole */
    int snapshots;
    double *energy;
} Spectrum;

static double wavenumber(const Grid *grid, int d, int64_t mode) {
    return 2 * M_PI * (double)(2 * mode > grid->cells[d] ? mode - grid->cells[d] : mode) / length_of(grid, d);
}

static Spectrum empty_spectrum(Context *context, const Grid *shape) {
    Spectrum spectrum = {.unit = INFINITY};
    double corner = 0;
    double nearest_edge = INFINITY;
    for (int d = 0; d < shape->dimension; d++) {
        spectrum.unit = fmin(spectrum.unit, 2 * M_PI / length_of(shape, d));
        corner = hypot(corner, M_PI * (double)shape->cells[d] / length_of(shape, d));
        nearest_edge = fmin(nearest_edge, M_PI * (double)shape->cells[d] / length_of(shape, d));
    }
    spectrum.count = (int)lround(corner / spectrum.unit) + 1;
    spectrum.complete = (int)lround(nearest_edge / spectrum.unit) + 1;
    spectrum.energy = NEW(context->arena, double, spectrum.count + 1);
    return spectrum;
}

static void add_component(Arena *arena, Spectrum *spectrum, const Grid *grid) {
    const int64_t *cells = grid->cells;
    const int64_t half = cells[0] / 2 + 1;
    fftw_complex *modes = NEW(arena, fftw_complex, half * cells[1] * cells[2]);
    fftw_plan plan =
        fftw_plan_dft_r2c_3d((int)cells[2], (int)cells[1], (int)cells[0], grid->values, modes, FFTW_ESTIMATE);
    fftw_execute(plan);
    fftw_destroy_plan(plan);
    double count = (double)grid_count(grid);
    for (int64_t n = 0; n < half * cells[1] * cells[2]; n++) {
        int64_t i = n % half;
        double k = hypot(wavenumber(grid, 0, i), hypot(wavenumber(grid, 1, n / half % cells[1]),
                                                       wavenumber(grid, 2, n / half / cells[1])));
        /* A real transform leaves out the mirror image of each mode that has one. */
        double copies = i == 0 || 2 * i == cells[0] ? 1 : 2;
        int shell = min_int((int)lround(k / spectrum->unit), spectrum->count - 1);
        spectrum->energy[shell] +=
            copies * (modes[n][0] * modes[n][0] + modes[n][1] * modes[n][1]) / (2 * count * count);
    }
}

static void add_snapshot(Context *context, Spectrum *spectrum, const Snapshot *snapshot) {
    for (int d = 0; d < snapshot->shape.dimension; d++) {
        Arena arena = {0};
        Grid velocity =
            read_field(context, &arena, snapshot,
                       json_as_text(json_at(json_get(convention(context, "spectrum"), "components"), d)));
        const double *density =
            context->option[OPT_WEIGHTED]
                ? read_field(context, &arena, snapshot, convention_text(context, "spectrum", "weight")).values
                : NULL;
        for (int64_t n = 0; density && n < grid_count(&velocity); n++) velocity.values[n] *= sqrt(density[n]);
        add_component(&arena, spectrum, &velocity);
        arena_free(&arena);
    }
    spectrum->snapshots++;
}

static void require_box(Context *context, const Snapshot *snapshot) {
    const char *fault = *snapshot->solid ? "holds a solid"
                        : *snapshot->geometry && strcmp(snapshot->geometry, "cartesian") != 0
                            ? "is not Cartesian"
                            : NULL;
    for (int d = 0; d < 3; d++)
        if (is_stretched(&snapshot->shape, d)) fault = "is stretched";
    if (fault)
        fail(context, EXIT_BAD_INPUT, "%s: a spectrum needs a uniform box of fluid, but this grid %s",
             snapshot->path, fault);
}

static Spectrum spectrum_of(Context *context, const char *run) {
    Snapshot last = open_snapshot(context, run);
    require_box(context, &last);
    Spectrum spectrum = empty_spectrum(context, &last.shape);
    double from = context->option[OPT_FROM] ? option_number(context, OPT_FROM, context->option[OPT_FROM]) : 0;
    from -= 1e-12 * fabs(from);
    if (last.time < from)
        fail(context, EXIT_BAD_INPUT, "--from %s: %s ends at t = %g", context->option[OPT_FROM], run,
             last.time);
    Strings paths = snapshots_in(context, run);
    EACH (path, paths) {
        Snapshot snapshot = open_snapshot(context, *path);
        if (snapshot.time >= from && snapshot.time < last.time) add_snapshot(context, &spectrum, &snapshot);
    }
    add_snapshot(context, &spectrum, &last);
    for (int n = 0; n < spectrum.count; n++) spectrum.energy[n] /= spectrum.snapshots;
    return spectrum;
}

static void add_guide(Context *context, Chart *chart, const Spectrum *spectrum) {
    int anchor = max_int(1, spectrum->complete / 6);
    Curve *guide =
        add_curve(context, chart, convention_text(context, "spectrum", "slope_label"), STROKE_GUIDE, 0, 2);
    for (int n = 0; n < 2; n++) {
        guide->x[n] = spectrum->unit * (n ? spectrum->complete : 1);
        guide->y[n] = 2 * spectrum->energy[anchor] *
                      pow(guide->x[n] / (anchor * spectrum->unit),
                          json_number(convention(context, "spectrum"), "slope", 0));
    }
}

int command_spectrum(Context *context) {
    Subjects subjects = open_subjects(context, context->operands);
    const char *divisor = context->option[OPT_REFERENCE];
    const char *title = subjects.items[0].snapshot.case_name;
    Spectrum reference = divisor ? spectrum_of(context, divisor) : (Spectrum){0};
    Chart chart = {.x_label = "wavenumber k",
                   .y_label = divisor ? "E(k) over the reference's" : "kinetic energy in a shell, E(k)",
                   .log_x = true,
                   .log_y = true};
    Text table = {.arena = context->arena};
    text_print(&table, "run,shell,k,energy%s\n", divisor ? ",ratio" : "");
    figure_path(context, "");
    for (int n = 0; n < subjects.count; n++) {
        const char *run = context->operands.items[n];
        Spectrum spectrum = spectrum_of(context, run);
        if (divisor && fabs(reference.unit / spectrum.unit - 1) > 1e-9)
            fail(context, EXIT_BAD_INPUT, "%s and %s have different domains", run, divisor);
        Curve *curve = add_curve(context, &chart, subjects.items[n].label, STROKE_LINE, n, spectrum.complete);
        double total = 0;
        for (int shell = 0; shell < spectrum.count; shell++) {
            double energy = spectrum.energy[shell];
            double ratio = shell < reference.count && reference.energy[shell] > 0
                               ? energy / reference.energy[shell]
                               : (double)NAN;
            text_print(&table, "%s,%d,%.17g,%.17g%s\n", csv_cell(context, run), shell, shell * spectrum.unit,
                       energy,
                       !divisor       ? ""
                       : isnan(ratio) ? ","
                                      : FORMAT(context, ",%.17g", ratio));
            if (shell < spectrum.complete) {
                curve->x[shell] = shell * spectrum.unit;
                curve->y[shell] = divisor ? ratio : energy;
            }
            total += energy;
        }
        /* Shells that symmetry leaves empty hold only round-off, and would stretch the axis. */
        for (int shell = 0; shell < spectrum.complete; shell++)
            if (spectrum.energy[shell] < fmax(1e-12 * total, 1e-6 * spectrum.energy[shell + 1]))
                curve->y[shell] = NAN;
        if (n + 1 == subjects.count && !divisor && subjects.items[0].snapshot.shape.dimension == 3)
            add_guide(context, &chart, &spectrum);
        printf("%s: kinetic energy %.12g, over %d snapshots\n", run, total, spectrum.snapshots);
    }
    const char *folder =
        results_folder(context, FORMAT(context, "spectrum-%s", base_name(title)), "spectrum.csv");
    write_text(context, FORMAT(context, "%s/spectrum.csv", folder), table.data);
    printf("table in %s/spectrum.csv\n", folder);
    draw_figure(context, &(Figure){.title = title, .charts = {&chart, 1, 1}, .columns = 1},
                figure_path(context, FORMAT(context, "%s/spectrum", folder)));
    return 0;
}
