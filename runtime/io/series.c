#include "runtime/io/series.h"
#include "runtime/io/earlier.h"

#include <string.h>

fs_text fs_snapshot_name(int64_t number) { return fs_format("snapshot_%05lld.h5", (long long)number); }

static void print_data(FILE *out, const char *shape, const char *file, const char *dataset) {
    fprintf(
        out,
        "<DataItem Dimensions=\"%s\" NumberType=\"Float\" Precision=\"8\" Format=\"HDF\">%s:/%s</DataItem>",
        shape, file, dataset);
}

/* Readers disagree on the axes of 2D meshes, so every mesh is 3D, and one cell thick where it has no extent.
 */
static void print_grid(FILE *out, const fs_output *output, const char *file, double time) {
    const int64_t *cells = output->grid->partition.cells;
    long long nx = cells[0];
    long long ny = cells[1];
    long long nz = cells[2];
    fprintf(out, "      <Grid Name=\"flow\" GridType=\"Uniform\">\n        <Time Value=\"%.17g\"/>\n", time);
    fprintf(out, "        <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%lld %lld %lld\"/>\n", nz + 1,
            ny + 1, nx + 1);
    fputs("        <Geometry GeometryType=\"VXVYVZ\">", out);
    for (int d = 0; d < 3; d++) {
        fputs("\n          ", out);
        if (d < output->grid->solver->dimension)
            print_data(out, fs_format("%lld", (long long)cells[d] + 1).text, file,
                       fs_format("edges/%c", 'x' + d).text);
        else
            fprintf(out,
                    "<DataItem Dimensions=\"2\" NumberType=\"Float\" Precision=\"8\" Format=\"XML\">0 "
                    "%.17g</DataItem>",
                    fs_coordinate(output->grid, 0, 1) - fs_coordinate(output->grid, 0, 0));
    }
    fputs("\n        </Geometry>\n", out);
    EACH_JSON (field, output->manifest->fields) {
        fprintf(out, "        <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">", field.text);
        print_data(out, fs_format("%lld %lld %lld", nz, ny, nx).text, file, field.text);
        fputs("</Attribute>\n", out);
    }
    fputs("      </Grid>\n", out);
}

static void add_entry(Json *series, const char *name, double time) {
    Json *entry = json_new_object();
    json_set_text(entry, "file", name);
    json_set_number(entry, "time", time);
    json_append(series, entry);
}

void fs_extend_series(const fs_output *output, Json *series, const char *name) {
    if (fs_rank()) return;
    int count = json_count(series);
    if (!count || json_number(json_at(series, count - 1), "time", 0) < output->now->time)
        add_entry(series, name, output->now->time);
    /* The file is written whole, so a long series is brought up to date less often. */
    if (count > 100 && count % (count / 20) && !strncmp(name, "snapshot", strlen("snapshot"))) return;
    FILE *out = fs_begin_text(output->folder, "series.xdmf");
    fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n"
          "    <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          out);
    EACH_JSON (entry, series)
        print_grid(out, output, json_text(entry.value, "file"), json_number(entry.value, "time", 0));
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", out);
    fs_commit_text(output->folder, "series.xdmf", out);
}

void fs_resume_series(const fs_output *output, Json *series) {
    if (fs_rank()) return;
    for (int64_t number = 0; number < output->now->next_snapshot; number++) {
        fs_text name = fs_snapshot_name(number);
        double time = fs_time_of_file(output->folder, name.text);
        if (!isnan(time)) add_entry(series, name.text, time);
    }
}
