#include "runtime/run/diagnose.h"
#include "runtime/grid/names.h"
#include "runtime/grid/pieces.h"

typedef struct {
    double badness; /* -value; a value that is not finite ranks just below one that is not positive */
    double value;
    int64_t cell[3];
} Suspect;

static const double NOT_FINITE = -0x1p-1000;

/* The step of a cell that does not limit it. */
static const double NO_LIMIT = 1e300;

static Suspect worst_on_this_rank(const fs_grid *grid, const fs_kernel *kernel, bool must_be_positive) {
    Suspect worst = {.badness = -INFINITY};
    EACH_PIECE (piece, grid) {
        fs_sample(grid, kernel, piece, grid->piece_values);
        for (int64_t n = 0; n < fs_box_cells(piece->box); n++) {
            double value = grid->piece_values[n];
            Suspect suspect = {.badness = !isfinite(value)   ? NOT_FINITE
                                          : must_be_positive ? -value
                                                             : -1,
                               .value = value};
            if (suspect.badness < worst.badness) continue;
            fs_piece_cell(piece, n, suspect.cell);
            if (suspect.badness > worst.badness ||
                fs_cell_number(grid, suspect.cell) < fs_cell_number(grid, worst.cell))
                worst = suspect;
        }
    }
    return worst;
}

/* Ties go to the first cell, so that the answer does not depend on the ranks. */
static Suspect find_worst(const fs_grid *grid, const fs_kernel *kernel, bool must_be_positive) {
    Suspect worst = worst_on_this_rank(grid, kernel, must_be_positive);
    double order = worst.badness == fs_all_max(worst.badness) ? -(double)fs_cell_number(grid, worst.cell)
                                                              : -(double)INFINITY;
    fs_broadcast(&worst, sizeof worst, (int)fs_all_max(order == fs_all_max(order) ? fs_rank() : 0));
    return worst;
}

static fs_text describe(const fs_grid *grid, const char *what, const Suspect *suspect) {
    fs_text cell = {""};
    fs_text position = {""};
    for (int d = 0; d < grid->solver->dimension; d++) {
        cell = fs_format("%s%s%lld", cell.text, d ? ", " : "", (long long)suspect->cell[d]);
        position = fs_format("%s%s%c = %.6g", position.text, d ? ", " : "", 'x' + d,
                             fs_coordinate(grid, d, (double)suspect->cell[d] + 0.5));
    }
    return fs_format("%s is %.6g in cell (%s), at %s", what,
                     isnan(suspect->value) ? (double)NAN : suspect->value, cell.text, position.text);
}

/* A value that is not positive is nearer the cause than the NaNs that spread from it. */
fs_text fs_describe_fault(fs_grid *grid, const Manifest *manifest) {
    fs_prepare_samples(grid);
    fs_text best = {"the state is not physical"};
    double badness = -INFINITY;
    EACH_JSON (item, manifest->positive) {
        Suspect suspect =
            find_worst(grid, fs_find_sample(grid, "positive", json_text(item.value, "name")), true);
        if (suspect.badness <= badness) continue;
        badness = suspect.badness;
        best = describe(
            grid,
            fs_format("the %s '%s'", json_text(item.value, "about"), json_text(item.value, "name")).text,
            &suspect);
        if (badness >= 0) return best;
    }
    EACH_JSON (item, manifest->fields) {
        if (badness == NOT_FINITE) break;
        Suspect suspect = find_worst(grid, fs_find_sample(grid, "field", item.text), false);
        if (suspect.badness == NOT_FINITE) return describe(grid, fs_format("'%s'", item.text).text, &suspect);
    }
    return best;
}

/* The sample is a step, so that the least is the worst. Solid cells have none. */
static double typical_rate(const fs_grid *grid, const fs_kernel *step) {
    double sums[2] = {0};
    EACH_PIECE (piece, grid) {
        fs_sample(grid, step, piece, grid->piece_values);
        for (int64_t n = 0; n < fs_box_cells(piece->box); n++) {
            if (!(grid->piece_values[n] < NO_LIMIT)) continue;
            sums[0] -= log(grid->piece_values[n]);
            sums[1]++;
        }
    }
    fs_all_reduce(FS_SUM, sums, 2);
    return exp(sums[0] / sums[1]);
}

static double value_in_cell(const fs_grid *grid, const fs_kernel *kernel, const int64_t cell[3]) {
    double value = -INFINITY;
    EACH_PIECE (piece, grid) {
        fs_sample(grid, kernel, piece, grid->piece_values);
        for (int64_t n = 0, here[3]; n < fs_box_cells(piece->box); n++) {
            fs_piece_cell(piece, n, here);
            if (fs_cell_number(grid, here) == fs_cell_number(grid, cell)) value = grid->piece_values[n];
        }
    }
    return fs_all_max(value);
}

fs_step_limit fs_find_step_limit(fs_grid *grid, const Manifest *manifest) {
    fs_prepare_samples(grid);
    const fs_kernel *step = fs_find_sample(grid, "step", "length");
    Suspect worst = find_worst(grid, step, true);
    fs_step_limit limit = {.rate = 1 / worst.value, .typical_rate = typical_rate(grid, step)};
    double cause = value_in_cell(grid, fs_find_sample(grid, "step", "cause"), worst.cell);
    limit.cause = json_as_text(json_at(manifest->step_causes, cause > 0 ? (int)cause : 0));
    limit.cell = describe(grid, "the longest stable step", &worst);
    EACH_JSON (field, manifest->measured)
        limit.cell = fs_format("%s%s %s = %.3g", limit.cell.text, field.index ? "," : ", where", field.text,
                               value_in_cell(grid, fs_find_sample(grid, "field", field.text), worst.cell));
    return limit;
}

fs_text fs_explain_step(const fs_step_limit *limit, double step) {
    const char *others =
        "The step is far shorter than that, so the likely cause is a boundary or a source that "
        "changes ever faster, or a flow that the safeguard cannot hold";
    if (step * limit->rate < 1e-3) return fs_format("%s. %s", limit->cell.text, others);
    return fs_format("%s. The likely cause is %s", limit->cell.text, limit->cause);
}

/* A cell counts by its extent in the coordinates, as far as it is fluid. */
static void find_weights(const fs_grid *grid, const Manifest *manifest, const fs_piece *piece,
                         double *weights) {
    bool has_solid = *manifest->solid_field;
    if (has_solid) fs_sample(grid, fs_find_sample(grid, "field", manifest->fraction_field), piece, weights);
    for (int64_t n = 0, cell[3]; n < fs_box_cells(piece->box); n++) {
        if (!has_solid) weights[n] = 1;
        for (int d = 0; d < 3; d++) {
            if (!grid->faces[d]) continue;
            fs_piece_cell(piece, n, cell);
            weights[n] *= grid->faces[d][cell[d] + 1] - grid->faces[d][cell[d]];
        }
    }
}

static Json *error_of(const fs_grid *grid, const Manifest *manifest, const char *name) {
    double sums[3] = {0};
    double largest = 0;
    EACH_PIECE (piece, grid) {
        const int64_t count = fs_box_cells(piece->box);
        double *errors = grid->piece_values;
        double *other = errors + count;
        fs_sample(grid, fs_find_sample(grid, "field", name), piece, errors);
        fs_sample(grid, fs_find_sample(grid, "exact", name), piece, other);
        for (int64_t n = 0; n < count; n++) errors[n] = fabs(errors[n] - other[n]);
        find_weights(grid, manifest, piece, other);
        for (int64_t n = 0; n < count; n++) {
            if (other[n] == 0) continue;
            sums[0] += other[n] * errors[n];
            sums[1] += other[n] * errors[n] * errors[n];
            sums[2] += other[n];
            largest = fmax(largest, errors[n]);
        }
    }
    fs_all_reduce(FS_SUM, sums, 3);
    largest = fs_all_max(largest);
    Json *norms = json_new_object();
    json_set_number(norms, "l1", sums[0] / sums[2]);
    json_set_number(norms, "l2", sqrt(sums[1] / sums[2]));
    json_set_number(norms, "linf", isnan(sums[0]) ? sums[0] : largest);
    return norms;
}

Json *fs_measure_errors(fs_grid *grid, const Manifest *manifest) {
    const Json *names = manifest->exact;
    if (!json_count(names)) return NULL;
    fs_prepare_samples(grid);
    Json *errors = json_new_object();
    EACH_JSON (name, names) json_set(errors, name.text, error_of(grid, manifest, name.text));
    return errors;
}
