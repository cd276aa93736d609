/* What the environment tells of the launcher that started this process, before MPI does. */
#pragma once
#include <stdbool.h>

typedef struct {
    bool needs_mpi;
    bool is_bare_srun; /* Slurm gives the ranks no way to find each other */
    int ranks;         /* or 0 if it does not say */
    int rank;          /* or 0 */
    int rank_on_node;  /* or -1 */
} fs_launcher;

fs_launcher fs_find_launcher(void);
