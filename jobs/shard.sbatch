#!/bin/bash
# One task of the job array that array.sh submits. Small jobs start sooner than one large one.
#SBATCH --job-name=kluft-shard
#SBATCH --output=%x-%A-%a.log
#SBATCH --ntasks=16
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# shellcheck source=requeue.sh
source "${KLUFT_JOBS:-jobs}/requeue.sh"

shards=$1 # requeue.sh reads it too
shift
run_until_done "$KLUFT_COMMAND" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"
