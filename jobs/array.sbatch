#!/bin/bash
# Every file in the folder GRAPHS, dealt out over the array's tasks, without MPI. RESULTS gets
# NAME.json and NAME.ckpt for each. Submitting it again goes on with those that are not finished.
#   sbatch --array=0-49 jobs/array.sbatch GRAPHS RESULTS [solver options]
#SBATCH --job-name=maxclique-array
#SBATCH --array=0-9
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append

# shellcheck source=jobs/common.sh
source "${MAXCLIQUE_JOBS:-jobs}/common.sh" || exit 2
(($# >= 2)) || fail "usage: sbatch array.sbatch GRAPHS RESULTS [solver options]"
folder=$1 results=$2
shift 2
((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1 == SLURM_ARRAY_TASK_COUNT)) ||
    fail "--array must be one range without gaps, such as 0-9"
[[ ! $folder -ef $results ]] || fail "the results need a folder of their own"

graphs=()
for path in "$folder"/*; do
    [[ ! -f $path ]] || graphs+=("$path")
done
((${#graphs[@]} > 0)) || fail "$folder: no graphs there"
mkdir -p -- "$results"

status=0
first=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))
for ((index = first; index < ${#graphs[@]}; index += SLURM_ARRAY_TASK_COUNT)); do
    graph=${graphs[index]}
    stem=$results/${graph##*/}
    echo "$graph"
    run_signalled "$MAXCLIQUE_PYTHON" -m maxclique_mpi solve "$graph" --independent \
        --threads "$threads" --checkpoint "$stem.ckpt" --output "$stem.json" "$@" || status=$?
    if [[ -n $stopping ]]; then
        echo "out of time; submit the array again to go on" >&2
        exit 1
    fi
done
exit "$status"
