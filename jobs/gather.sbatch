#!/bin/bash
# Writes the result of a job array, or of a large job.
#   sbatch jobs/gather.sbatch RESULT
#SBATCH --job-name=kluft-gather
#SBATCH --output=%x-%j.log
#SBATCH --ntasks=1
#SBATCH --time=02:00:00
set -euo pipefail
# shellcheck source=site.sh
source "${KLUFT_JOBS:-jobs}/site.sh"

"$KLUFT" gather "$@"
