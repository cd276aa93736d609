#include "runtime/grid/names.h"
#include "runtime/grid/halo.h"
#include "runtime/grid/storage.h"

#include <string.h>

double *fs_scalar(const fs_grid *grid, const char *name) {
    for (int n = 0; n < grid->solver->scalar_count; n++)
        if (!strcmp(grid->solver->scalars[n], name)) return &grid->scalars[n];
    fs_abort("the solver has no scalar '%s'", name);
}

size_t fs_flow_scalars(const fs_grid *grid) {
    size_t count = 0;
    while (count < (size_t)grid->solver->scalar_count &&
           strncmp(grid->solver->scalars[count], "change_of_", 10) != 0)
        count++;
    return count;
}

int fs_find_field(const fs_grid *grid, const char *name) {
    for (int n = 0; n < grid->solver->field_count; n++)
        if (!strcmp(grid->solver->fields[n].name, name)) return n;
    fs_abort("the solver has no field '%s'", name);
}

const fs_kernel *fs_find_sample(const fs_grid *grid, const char *kind, const char *name) {
    fs_text wanted = fs_format("sample_%s_%s", kind, name);
    for (int n = 0; n < grid->solver->kernel_count; n++)
        if (!strcmp(grid->solver->kernels[n].name, wanted.text)) return &grid->solver->kernels[n];
    fs_abort("the solver has no kernel '%s'", wanted.text);
}

bool fs_call(fs_grid *grid, const char *procedure) {
    for (int n = 0; n < grid->solver->procedure_count; n++) {
        if (strcmp(grid->solver->procedures[n].name, procedure) != 0) continue;
        bool succeeded = grid->solver->procedures[n].function(grid, grid->scalars);
        fs_finish_ghosts(grid);
        return succeeded;
    }
    fs_abort("the solver has no procedure '%s'", procedure);
}

static void place_faces(fs_grid *grid, const char *axis) {
    int d = axis[0] - 'x';
    fs_launch launch = {.box.high = {1, 1, 1}, .scalars = grid->scalars};
    launch.box.high[d] = grid->partition.cells[d] + 1;
    if (!grid->faces[d]) grid->faces[d] = fs_alloc((size_t)launch.box.high[d], sizeof(double));
    launch.reduced = grid->faces[d];
    fs_find_sample(grid, "face", axis)->function(&launch);
}

void fs_set_constants(fs_grid *grid, const Manifest *manifest) {
    Json *constants = manifest_constants(manifest);
    EACH_JSON (constant, constants) *fs_scalar(grid, constant.key) = constant.number;
    json_free(constants);
    fs_compute_tables(grid);
    EACH_JSON (axis, manifest->stretched) place_faces(grid, axis.text);
}
