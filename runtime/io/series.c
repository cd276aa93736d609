/* series.xdmf, which presents a run's snapshots to ParaView and VisIt as one time series. */
#include "runtime/run/run.h"
#include "support/hdf_read.h"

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
static void print_grid(FILE *out, const fs_run *run, const char *file, double time) {
    const int64_t *cells = run->options.cells;
    long long nx = cells[0], ny = cells[1], nz = cells[2];
    fprintf(out, "      <Grid Name=\"flow\" GridType=\"Uniform\">\n        <Time Value=\"%.17g\"/>\n", time);
    fprintf(out, "        <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%lld %lld %lld\"/>\n", nz + 1,
            ny + 1, nx + 1);
    fputs("        <Geometry GeometryType=\"VXVYVZ\">", out);
    for (int d = 0; d < 3; d++) {
        fputs("\n          ", out);
        if (d < run->solver->dimension)
            print_data(out, fs_format("%lld", (long long)cells[d] + 1).text, file,
                       fs_format("edges/%c", 'x' + d).text);
        else
            fprintf(out,
                    "<DataItem Dimensions=\"2\" NumberType=\"Float\" Precision=\"8\" Format=\"XML\">0 "
                    "%.17g</DataItem>",
                    fs_coordinate(run, 0, 1) - fs_coordinate(run, 0, 0));
    }
    fputs("\n        </Geometry>\n", out);
    const cJSON *field;
    cJSON_ArrayForEach (field, json_get(run->options.manifest, "fields")) {
        fprintf(out, "        <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Cell\">",
                field->valuestring);
        print_data(out, fs_format("%lld %lld %lld", nz, ny, nx).text, file, field->valuestring);
        fputs("</Attribute>\n", out);
    }
    fputs("      </Grid>\n", out);
}

static void add_entry(fs_run *run, const char *name, double time) {
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddStringToObject(entry, "file", name);
    cJSON_AddNumberToObject(entry, "time", time);
    cJSON_AddItemToArray(run->series, entry);
}

void fs_extend_series(fs_run *run, const char *name) {
    if (fs_rank()) return;
    int count = cJSON_GetArraySize(run->series);
    if (!count || json_number(cJSON_GetArrayItem(run->series, count - 1), "time", 0) < run->time)
        add_entry(run, name, run->time);
    /* The file is written whole, so a long series is brought up to date less often. */
    if (count > 100 && count % (count / 20) && !strncmp(name, "snapshot", strlen("snapshot"))) return;
    FILE *out = fs_begin_text(run, "series.xdmf");
    fputs("<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n  <Domain>\n"
          "    <Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
          out);
    const cJSON *entry;
    cJSON_ArrayForEach (entry, run->series)
        print_grid(out, run, json_string(entry, "file"), json_number(entry, "time", 0));
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", out);
    fs_commit_text(run, "series.xdmf", out);
}

void fs_resume_series(fs_run *run) {
    if (fs_rank()) return;
    static const char *const outdated[] = {"final.h5", "final.csv", "last_good.h5"};
    for (size_t n = 0; n < sizeof outdated / sizeof *outdated; n++) fs_discard_file(run, outdated[n]);
    for (int64_t number = 0; number < run->next_snapshot; number++) {
        fs_text name = fs_snapshot_name(number), complaint;
        hid_t file = fs_hdf_open(fs_path(run, name.text).text, complaint.text, sizeof complaint.text);
        if (file < 0) continue;
        add_entry(run, name.text, fs_hdf_get_number(file, "time"));
        H5Fclose(file);
    }
}
