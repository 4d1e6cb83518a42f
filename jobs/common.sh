# shellcheck shell=bash
# What the batch scripts share. sbatch runs a copy of a script from its spool folder, so they
# find this file through MAXCLIQUE_JOBS, or else in jobs/ under the working folder.

# Set once SLURM has said that the job's time is nearly up, or is ending it.
stopping=
child=

# SIGUSR1 is the only signal that every launcher passes on to its ranks without killing them.
stop_child() {
    stopping=yes
    [[ -z $child ]] || kill -USR1 "$child" 2>/dev/null || true
}
# --signal=B:USR1 reaches only this shell. Under proctrack/cgroup, so does the SIGTERM of scancel,
# pre-emption and the wall time, unless srun started the ranks.
trap stop_child USR1 TERM

# A job that was submitted from an srun shell would bind its ranks to the cores of that shell.
[[ -z ${SLURM_STEP_ID:-} ]] || unset "${!SLURM_CPU_BIND@}"
# It would also inherit that shell's request for each task. From SLURM 23.11 on, srun refuses a step
# if that disagrees with SLURM_CPUS_PER_TASK, which says all that these jobs need.
unset SLURM_TRES_PER_TASK

# shellcheck source=jobs/site.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/site.sh"
set -euo pipefail # only now, since `module` is often not written for it

threads=${SLURM_CPUS_PER_TASK:-1}
read -ra launcher <<<"$MAXCLIQUE_LAUNCHER"
export SLURM_KILL_BAD_EXIT=1 # or the other ranks would wait for a dead one
unset "${!SQUEUE_@}"         # a login shell's filters could hide this job

# The srun of SLURM 22.05 and 23.02 does not take --cpus-per-task from sbatch. But an mpirun uses
# srun to start one daemon a node, and all of that node's ranks would share one task's cores.
unset SRUN_CPUS_PER_TASK
if [[ " ${launcher[*]} " == *[\ /]srun\ * ]]; then
    export SRUN_CPUS_PER_TASK=$threads
fi

# Open MPI's mpirun would bind all of a rank's threads to one core. Version 5 renamed the setting.
if ((threads > 1)); then
    export OMPI_MCA_hwloc_base_binding_policy=${OMPI_MCA_hwloc_base_binding_policy:-none}
    export PRTE_MCA_hwloc_default_binding_policy=${PRTE_MCA_hwloc_default_binding_policy:-none}
fi

# Intel's mpirun is a shell script, which a signal kills. This does what it would do under SLURM.
if program=$(type -P "${launcher[0]}") && grep -Iqs I_MPI_MPIRUN -- "$program"; then
    launcher[0]=${program%/*}/mpiexec.hydra
    if [[ -z ${I_MPI_HYDRA_BOOTSTRAP:-}${I_MPI_HYDRA_BOOTSTRAP_EXEC:-} ]]; then
        export I_MPI_HYDRA_BOOTSTRAP=slurm
    fi
fi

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
    [[ -z $stopping ]] || stop_child # the signal came before the trap knew the child
    while kill -0 "$child" 2>/dev/null; do
        wait "$child" || true # a trap ends the wait early
    done
    wait "$child" || status=$?
    child=
    return "$status"
}

run_on_all_tasks() {
    run_signalled "${launcher[@]}" ${SLURM_NTASKS:+-n "$SLURM_NTASKS"} \
        "$MAXCLIQUE_PYTHON" -m maxclique_mpi "$1" --threads "$threads" "${@:2}"
}

solve_on_all_tasks() {
    run_on_all_tasks solve "$@"
}

# Whether this JSON result is final.
is_finished() {
    grep -Eqs '"status": "(optimal|found|none|heuristic)"' -- "$1"
}

# Whether this checkpoint exists, and was written after presolve had finished.
has_search() {
    [[ -s $1 && $(sed -n '2{p;q;}' -- "$1") != *'"presolved": false'* ]]
}
