/* A solver's entry point. */
#include "runtime/run/data.h"
#include "runtime/run/loop.h"

#include <hdf5.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    fs_catch_signals();
    double started = fs_seconds();
    /* Files are written under another name and then renamed; many cluster file systems have no locks. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    /* Started before MPI, HDF5 does not try to finish a failed file when MPI ends. */
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    /* An MPI that knows CUDA ties itself to the device that is current when it starts. */
    fs_launcher launcher = fs_find_launcher();
    const char *no_device = launcher.rank_on_node >= 0 ? fs_device_choose(launcher.rank_on_node) : NULL;
    fs_comm_start(&launcher, &argc, &argv);
    if (launcher.rank_on_node < 0) no_device = fs_device_choose(fs_rank_on_node());
    /* Some MPI libraries install handlers of their own. */
    fs_catch_signals();
    fs_options options;
    fs_read_options(&options, argc, argv);
    fs_fail_if(FS_EXIT_FAILURE, no_device);
    fs_device_open(options.direct_halos);
    fs_open_data(options.data);
    fs_grid grid =
        fs_create_grid(&fs_solver_description, &options.manifest, options.threads, options.overlap);

    int status = fs_simulate(&grid, &options, started);

    fs_destroy_grid(&grid);
    fs_device_close();
    fs_free_options(&options);
    fs_comm_stop();
    return status;
}
