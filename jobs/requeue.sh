# shellcheck shell=bash
# Shared by the job scripts. Nothing here depends on the cluster.

# shellcheck source=site.sh
source "${KLUFT_JOBS:-jobs}/site.sh"

# `KLUFT_COMMAND=connectivity sbatch ...` runs another kind of ensemble.
: "${KLUFT_COMMAND:=run}"

# In an array, the plain job id of the last task would stand for all of them.
this_job=${SLURM_ARRAY_JOB_ID:-${SLURM_JOB_ID:-}}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}
requeued=0

# requeue RESULT
requeue() {
  if ((requeued++)); then return; fi
  if ((${SLURM_RESTART_COUNT:-0} < KLUFT_MAX_REQUEUES)); then
    echo "$(date '+%F %T') requeueing to continue $1"
    scontrol requeue "$this_job"
  else
    echo "Not requeueing again after $KLUFT_MAX_REQUEUES times; submit the same job to continue $1"
  fi
}

# SIGTERM comes at the time limit, but also from scancel, which a requeue would undo.
is_cancelled() {
  local state
  state=$(squeue --noheader --states=all --jobs="$this_job" --format='%T %r') || return 0
  [[ $state != RUNNING* && $state != *TimeLimit ]]
}

# died_in_a_realization RESULT: whether a rank of this job left a note that tells the next what not to repeat.
died_in_a_realization() {
  local note count=${shards:-1} own=${SLURM_ARRAY_TASK_ID:-0}
  for note in "$1".partial/{crash,running}-*; do
    if [[ -e $note ]] && ((${note##*-} % count == own % count)); then return 0; fi
  done
  return 1
}

# run_until_done COMMAND CASE RESULT [OPTION...]
# Runs or continues a study on all the job's tasks, and requeues the job if time runs out first.
run_until_done() {
  local command=$1 case=${2:?give a case} result=${3:?give a result file} signalled=0 apart=0 status step
  shift 3

  # The grace leaves half of the 120 s of warning for saving and for the end of MPI.
  local options=(--resume)
  if [[ " $*" != *" --grace"* ]]; then options+=(--grace 60); fi
  if [[ " $*" != *" --max-attempts"* ]]; then options+=(--max-attempts "$KLUFT_MAX_ATTEMPTS"); fi
  if [[ " $*" != *" --shard"* && " $*" != *" --no-gather"* ]] && ((${SLURM_NTASKS:-1} >= KLUFT_GATHER_APART)); then
    apart=1
    options+=(--no-gather)
  fi

  # --wait ends the step if one rank has died.
  srun --wait=60 "$KLUFT" "$command" "$case" --output "$result" "${options[@]}" "$@" &
  step=$!
  trap 'signalled=1; kill -USR1 $step 2>/dev/null || true' USR1
  # SIGKILL follows SIGTERM within seconds, so the requeue cannot wait for the step.
  trap 'signalled=1; kill -USR1 $step 2>/dev/null || true; is_cancelled || requeue "$result"' TERM
  # A signal interrupts `wait`, so wait until the step has gone, and then once more for its status.
  while kill -0 $step 2>/dev/null; do wait $step || true; done
  wait $step && status=0 || status=$?

  # Status 0 and 3 are finished, 2 is bad input and 4 is a clean stop. Status 1 is an error that the next job would
  # meet again, unless it stands for a rank that was killed.
  case $status in
    0 | 3) if ((apart)); then sbatch "$KLUFT_JOBS/gather.sbatch" "$result"; fi ;;
    2) ;;
    *)
      if ((status == 4 || (signalled && status != 1))) || died_in_a_realization "$result"; then
        is_cancelled || requeue "$result"
      fi
      ;;
  esac
  return $status
}
