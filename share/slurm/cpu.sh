#!/bin/bash
# Taylor-Green at 1024³ on CPUs. Submit it again to continue from where the last job stopped.
#SBATCH --nodes=8 --ntasks-per-node=8 --cpus-per-task=16 --time=12:00:00
#SBATCH --signal=USR1@600
set -eu

# Built on a compute node, so that the kernels use its vector instructions.
[ -x tg-cpu/solver ] ||
    fluxsmith build taylor_green --cells 1024 --set output_every=2 --set checkpoint_every=1000 --out tg-cpu

start=(--out tg-cpu-run)
[ ! -e tg-cpu-run/checkpoint.h5 ] || start=(--restart tg-cpu-run/checkpoint.h5)
export OMP_PROC_BIND=close OMP_PLACES=cores
# Open MPI needs pmix; for MPICH or Intel MPI, say pmi2.
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" tg-cpu/solver --threads "$SLURM_CPUS_PER_TASK" "${start[@]}"
