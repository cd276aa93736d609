#!/bin/bash
# Taylor-Green at 1024³ with one rank a GPU. Submit it again to continue from where the last job stopped.
#SBATCH --nodes=2 --ntasks-per-node=4 --gpus-per-node=4 --time=02:00:00
#SBATCH --signal=USR1@300
set -eu

[ -x tg-gpu/solver ] ||
    fluxsmith build taylor_green --backend cuda --cells 1024 --ranks "$SLURM_NTASKS" \
        --set output_every=2 --set checkpoint_every=5000 --out tg-gpu

start=(--out tg-gpu-run)
[ ! -e tg-gpu-run/checkpoint.h5 ] || start=(--restart tg-gpu-run/checkpoint.h5)
# Open MPI needs pmix; for MPICH or Intel MPI, say pmi2.
srun --mpi=pmix tg-gpu/solver "${start[@]}"
