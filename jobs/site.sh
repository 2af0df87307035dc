# shellcheck shell=bash
# Everything that depends on your cluster. Edit it once, and `source` it before you submit; the jobs read it again.

# sbatch takes these from the environment of the shell that submits.
# export SBATCH_ACCOUNT=my-project
# export SBATCH_PARTITION=compute

# The modules that Kluft was built with.
# module load gcc openmpi petsc hdf5 gmsh

# The program, by default the one on the PATH.
export KLUFT=${KLUFT:-kluft}

# How srun starts MPI, if the site's default does not fit; `srun --mpi=list` shows the choices. Open MPI wants pmix,
# MPICH and Intel MPI pmi2.
# export SLURM_MPI_TYPE=pmix

# Every core gets a rank, so libraries must not start threads of their own.
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1

# How often one job may put itself back in the queue.
export KLUFT_MAX_REQUEUES=${KLUFT_MAX_REQUEUES:-50}

# How many jobs one realization may outlast, or end by its use of memory, before it is recorded as failed.
export KLUFT_MAX_ATTEMPTS=${KLUFT_MAX_ATTEMPTS:-3}

# A job of at least this many tasks leaves its result file to a job of one, rather than keep them all waiting.
export KLUFT_GATHER_APART=${KLUFT_GATHER_APART:-256}

# This folder. SLURM runs a copy of each script, which could not find it otherwise.
KLUFT_JOBS=$(cd "$(dirname "${BASH_SOURCE[0]:-$0}")" && pwd)
export KLUFT_JOBS
