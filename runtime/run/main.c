/* A solver's entry point. */
#include "runtime/run/run.h"

#include <hdf5.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    fs_catch_signals();
    fs_run run = {.solver = &fs_solver_description, .started = fs_seconds()};
    /* Files are written under another name and then renamed; many cluster file systems have no locks. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    /* Started before MPI, HDF5 does not try to finish a failed file when MPI ends. */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    fs_comm_start(&argc, &argv);
    /* Some MPI libraries install handlers of their own. */
    fs_catch_signals();
    run.options = fs_read_options(run.solver, argc, argv);
    fs_fail_if(FS_EXIT_FAILURE, fs_device_open(fs_rank_on_node(), run.options.direct_halos));
    run.scalars = fs_alloc((size_t)run.solver->scalar_count, sizeof(double));
    run.series = cJSON_CreateArray();
    run.shown = cJSON_CreateObject();
    fs_create_blocks(&run);

    int status = fs_simulate(&run);

    if (run.history) fclose(run.history);
    if (run.ledger) fclose(run.ledger);
    fs_destroy_blocks(&run);
    fs_device_close();
    cJSON_Delete(run.series);
    cJSON_Delete(run.shown);
    cJSON_Delete(run.options.manifest);
    free(run.scalars);
    fs_comm_stop();
    return status;
}
