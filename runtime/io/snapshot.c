#include "runtime/io/snapshot.h"
#include "runtime/grid/names.h"

#include <stdlib.h>

static void produce_sample(const fs_grid *grid, const fs_piece *piece, double *values, void *kernel) {
    fs_sample(grid, kernel, piece, values);
}

void fs_put_sample(fs_hdf *file, const char *dataset, const char *kind, const char *name) {
    fs_hdf_put_grid(file, dataset, produce_sample, (void *)fs_find_sample(file->grid, kind, name));
    fs_hdf_name_dimensions(file, dataset);
}

/* For figures, at so many points within each cell of a grid that is coarse enough for that to show. */
static void put_fine_solution(fs_hdf *file, const Manifest *manifest) {
    if (file->grid->solver->dimension > 1 || !json_count(manifest->exact) || file->window.high[0] > 2000)
        return;
    double *offset = fs_scalar(file->grid, "exact_offset");
    for (int point = 0; point < FS_FINE_POINTS; point++) {
        *offset = (point + 0.5) / FS_FINE_POINTS - 0.5;
        EACH_JSON (field, manifest->exact)
            fs_hdf_put_grid(file, fs_format("exact/fine/%d/%s", point, field.text).text, produce_sample,
                            (void *)fs_find_sample(file->grid, "exact", field.text));
    }
    *offset = 0;
}

fs_hdf fs_begin_part(const fs_output *output, const char *name, fs_box window) {
    fs_prepare_samples(output->grid);
    fs_hdf file = fs_hdf_create(output, name);
    file.window = window;
    fs_hdf_put_text(&file, "geometry", output->manifest->geometry);
    for (int d = 0; d < output->grid->solver->dimension; d++) {
        fs_hdf_put_axis(&file, fs_format("%c", 'x' + d).text, d, false);
        fs_hdf_put_axis(&file, fs_format("edges/%c", 'x' + d).text, d, true);
    }
    if (*output->manifest->solid_field) fs_hdf_put_text(&file, "solid_field", output->manifest->solid_field);
    if (*output->manifest->fraction_field)
        fs_hdf_put_text(&file, "fraction_field", output->manifest->fraction_field);
    if (*output->manifest->eos) fs_hdf_put_text(&file, "eos", output->manifest->eos);
    return file;
}

void fs_write_part(const fs_output *output, const char *name, fs_box window) {
    fs_hdf file = fs_begin_part(output, name, window);
    EACH_JSON (field, output->manifest->fields) fs_put_sample(&file, field.text, "field", field.text);
    EACH_JSON (field, output->grid->solver->dimension == 1 ? output->manifest->exact : NULL)
        fs_put_sample(&file, fs_format("exact/%s", field.text).text, "exact", field.text);
    put_fine_solution(&file, output->manifest);
    fs_hdf_commit(&file, false);
}

void fs_write_snapshot(const fs_output *output, const char *name) {
    fs_write_part(output, name, fs_whole_box(output->grid));
}

/* Rank 0 copies the table out of the snapshot, so that nothing has to be gathered. */
void fs_write_profile(const fs_output *output, const char *snapshot, const char *name) {
    enum { ROWS = 4096 };
    if (fs_rank()) return;
    const Json *fields = output->manifest->fields;
    fs_text complaint;
    hid_t source = fs_hdf_open(fs_path(output->folder, snapshot).text, complaint.text, sizeof complaint.text);
    if (source < 0) fs_abort("%s", complaint.text);
    FILE *table = fs_begin_text(output->folder, name);
    fputs("x", table);
    EACH_JSON (field, fields) fprintf(table, ",%s", field.text);
    int count = json_count(fields);
    double(*columns)[ROWS] = fs_alloc((size_t)count, sizeof *columns);
    for (int64_t low = 0, cells = output->grid->partition.cells[0]; low < cells; low += ROWS) {
        fs_box box = {{low}, {low + ROWS < cells ? low + ROWS : cells}};
        for (int n = 0; n < count; n++)
            if (!fs_hdf_get_box(source, json_as_text(json_at(fields, n)), 1, box, columns[n]))
                fs_abort("cannot read back %s", fs_path(output->folder, snapshot).text);
        for (int64_t i = low; i < box.high[0]; i++) {
            fprintf(table, "\n%.17g", fs_coordinate(output->grid, 0, (double)i + 0.5));
            for (int n = 0; n < count; n++) fprintf(table, ",%.17g", columns[n][i - low]);
        }
    }
    fputs("\n", table);
    free(columns);
    H5Fclose(source);
    fs_commit_text(output->folder, name, table);
}
