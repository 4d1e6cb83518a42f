#!/bin/bash
# A solve that checkpoints before its wall time and requeues itself until it is done.
# FOLDER gets search.ckpt and result.json. Submitting the same line again resumes.
#   sbatch --ntasks=128 jobs/long.sbatch GRAPH FOLDER [solver options]
#SBATCH --job-name=maxclique-long
#SBATCH --ntasks=32
#SBATCH --time=4:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${MAXCLIQUE_JOBS:-jobs}/common.sh" || exit 2
(($# >= 2)) || fail "usage: sbatch long.sbatch GRAPH FOLDER [solver options]"
graph=$1 folder=$2
shift 2
mkdir -p -- "$folder"

status=0
solve_on_all_tasks "$graph" --checkpoint "$folder/search.ckpt" --output "$folder/result.json" \
    "$@" || status=$?

# An error, or a lack of memory, would only come again. A signal during start-up also gives a
# failure, but is none.
if ((status != 0)) && [[ -z $stopping ]]; then
    exit "$status"
fi
if is_finished "$folder/result.json"; then
    exit 0
fi
# Requeueing would undo an scancel. After pre-emption or a node's failure, SLURM itself requeues.
state=$(squeue --noheader --states=all --jobs="$SLURM_JOB_ID" --format=%T)
if [[ $state != *RUNNING* ]]; then
    exit 0
fi
# Reading and presolve start afresh in each run, so what did not fit twice will never fit.
if ((${SLURM_RESTART_COUNT:-0} > 0)) && ! has_search "$folder/search.ckpt"; then
    echo "the search has not begun after two runs; submit the job with a longer --time" >&2
    exit 1
fi
if ((${SLURM_RESTART_COUNT:-0} >= MAXCLIQUE_MAX_REQUEUES)); then
    echo "not finished after $MAXCLIQUE_MAX_REQUEUES requeues; submit the job again to go on" >&2
    exit 1
fi
echo "not finished: requeueing job $SLURM_JOB_ID" >&2
scontrol requeue "$SLURM_JOB_ID"
