# shellcheck shell=bash
# What the batch scripts share. sbatch runs a copy of a script from its spool folder, so they
# find this file through MAXCLIQUE_JOBS, or else in jobs/ under the working folder.

# Set once SLURM has said that the job's time is nearly up, or is ending it.
stopping=
child=

# With --signal=B:USR1 only this shell is signalled. Every launcher passes SIGUSR1 on to its ranks.
trap 'stopping=yes; [[ -z $child ]] || kill -USR1 "$child" 2>/dev/null || true' USR1
# SLURM sends SIGTERM to the ranks itself. This shell only has to outlive their last checkpoint.
trap 'stopping=yes' TERM

# shellcheck source=jobs/site.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/site.sh"
set -euo pipefail # only now, since `module` is often not written for it

threads=${SLURM_CPUS_PER_TASK:-1}
export SRUN_CPUS_PER_TASK=$threads # some releases of srun do not take it from sbatch
export SLURM_KILL_BAD_EXIT=1       # or the other ranks would wait for a dead one

fail() {
    echo "$1" >&2
    exit 2
}

# Runs a command in the background, since bash holds its traps during one in the foreground.
run_signalled() {
    local status=0
    [[ -z $stopping ]] || return 1
    "$@" &
    child=$!
    while kill -0 "$child" 2>/dev/null; do
        wait "$child" || true # a trap ends the wait early
    done
    wait "$child" || status=$?
    child=
    return "$status"
}

solve_on_all_tasks() {
    local launcher
    read -ra launcher <<<"$MAXCLIQUE_LAUNCHER"
    run_signalled "${launcher[@]}" ${SLURM_NTASKS:+-n "$SLURM_NTASKS"} \
        "$MAXCLIQUE_PYTHON" -m maxclique_mpi solve --threads "$threads" "$@"
}

# Whether this JSON result is final.
is_finished() {
    grep -Eqs '"status": "(optimal|found|none|heuristic)"' -- "$1"
}
