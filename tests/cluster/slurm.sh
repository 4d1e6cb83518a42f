#!/bin/bash
# Run every script in jobs/ under a one-node SLURM on loopback.
# Needs root, Debian's slurm-wlm, munge and iproute2, and the mpich package beside PYTHON.
set -euo pipefail
# shellcheck source=tests/cluster/one_node.sh
source "$(dirname "$0")/one_node.sh"

export MAXCLIQUE_LAUNCHER="srun --mpi=pmi2"
for seed in 1 2 3; do
    maxclique generate gnp 120 0.8 --seed "$seed" --output "my graphs/graph $seed.clq"
done
maxclique generate gnp 190 0.9 --output "longer graph.clq"
maxclique generate gnp 1000 0.9 --output "endless graph.clq"
graph="my graphs/graph 1.clq"
proven="status == 'optimal' and size == $(clique_number "$graph")"

# SLURM looks at time limits only twice a minute, so this job runs alongside the others.
signalled=$(MAXCLIQUE_MAX_REQUEUES=1 submit --ntasks=2 --time=2 --signal=B:USR1@115 \
    --export=ALL jobs/long.sbatch "endless graph.clq" "endless run" --quiet)

job=$(submit --ntasks=4 jobs/solve.sbatch "$graph" --output "solve result.json")
check "solve.sbatch completes" ends "$job" COMPLETED
check "  on 4 ranks" holds "solve result.json" "$proven and ranks == 4"

job=$(MAXCLIQUE_LAUNCHER=mpirun submit --ntasks=3 jobs/solve.sbatch "$graph" --output mpirun.json)
check "solve.sbatch completes under mpirun" ends "$job" COMPLETED
check "  on 3 ranks" holds mpirun.json "$proven and ranks == 3"

job=$(
    # shellcheck source=jobs/site.sh
    source jobs/site.sh
    cd "my graphs"
    submit --nodes=1 --ntasks-per-node=2 --cpus-per-task=3 --output=../hybrid.out \
        ../jobs/hybrid.sbatch "graph 1.clq" --output ../hybrid.json
)
check "hybrid.sbatch completes, submitted from another folder" ends "$job" COMPLETED
check "  on 2 ranks of 3 threads" holds hybrid.json "$proven and (ranks, threads) == (2, 3)"

job=$(submit --array=1-2 jobs/array.sbatch "my graphs" "my results")
check "array.sbatch completes" ends "$job" COMPLETED
for each in "my graphs"/*; do
    check "  $each" holds "my results/${each##*/}.json" \
        "status == 'optimal' and size == $(clique_number "$each") and mpi_library is None"
done

job=$(submit --ntasks=3 jobs/batch.sbatch "my rows.csv" "my graphs")
check "batch.sbatch completes" ends "$job" COMPLETED
check "  with a row for each graph" test "$(grep -c ,optimal, "my rows.csv")" = 3

# Under proctrack/cgroup, scancel's SIGTERM reaches the script and none of its children.
mkdir "endless graphs"
cp "endless graph.clq" "endless graphs/1.clq"
job=$(submit --array=0 jobs/array.sbatch "endless graphs" "endless results")
eventually 60 test -e "endless results/1.clq.json"
scancel --batch --signal=TERM "$job"
check "array.sbatch saves when SIGTERM reaches only the script" \
    eventually 30 logged "${job}_0" 1 "^interrupted"

job=$(MAXCLIQUE_LAUNCHER=srun submit --ntasks=4 jobs/solve.sbatch "$graph")
check "plain srun fails" ends "$job" FAILED
check "  and says once how to mend it" logged "$job" 1 "srun --mpi=pmi2"

solver=("$python" -m maxclique_mpi "$graph" --quiet --json)
alone="$proven and mpi_library is None"
timeout 60 srun --ntasks=3 --output=task-%t.json "${solver[@]}" --independent
check "--independent tasks work alone" holds task-2.json "$alone"
timeout 60 srun --ntasks=1 "${solver[@]}" >step.json
check "a step of one task loads no MPI" holds step.json "$alone"
timeout 60 salloc --quiet --ntasks=4 "${solver[@]}" >salloc.json
check "a serial run under salloc loads no MPI" holds salloc.json "$alone"
job=$(submit --ntasks=4 --wrap="${solver[*]@Q} >batch.json")
check "a serial run in a batch script completes" ends "$job" COMPLETED
check "  and loads no MPI" holds batch.json "$alone"
# Only task 0 of `srun --pty` has the terminal; the others stand for shells that read no command.
timeout 60 "$python" -c 'import pty, sys; pty.spawn(sys.argv[1:])' \
    srun --ntasks=2 --mpi=pmi2 --pty bash -c "[[ ! -t 0 ]] || ${solver[*]@Q} >shell.json; true" \
    </dev/null >shell.log
check "a serial run in an srun shell loads no MPI" holds shell.json "$alone"

# from_srun_shell TASKS SBATCH_ARGUMENT...
from_srun_shell() {
    local submission=(sbatch --wait "${@:2}")
    timeout 60 "$python" -c 'import pty, sys; pty.spawn(sys.argv[1:])' \
        srun --ntasks="$1" --mpi=pmi2 --pty bash -c "[[ ! -t 0 ]] || ${submission[*]@Q}; true" \
        </dev/null >>shell.log
}
# A named engine skips the first search, which would end on one thread.
from_srun_shell 1 --wrap="${solver[*]@Q} --engines bitset >inherited-1.json"
check "a batch job from an srun shell uses every core" \
    holds inherited-1.json "$alone and threads == $(nproc)"
from_srun_shell 2 --wrap="exec ${solver[*]@Q} >inherited-2.json"
check "  and is no task of that shell's step" holds inherited-2.json "$alone"
from_srun_shell 2 --ntasks=3 jobs/solve.sbatch "$graph" --output inherited-3.json
check "  but its own srun is a launcher" holds inherited-3.json "$proven and ranks == 3"

maxclique generate gnp 3000 0.1 --output large.clq
large="size == $(clique_number large.clq)"
timeout 60 srun --ntasks=3 --mpi=pmi2 "$python" -m maxclique_mpi - --json <large.clq >input.json
check "srun delivers megabytes of standard input" holds input.json "$large and ranks == 3"
timeout 60 srun --ntasks=2 --output=input-%t.json "$python" -m maxclique_mpi - --json --quiet \
    --independent <large.clq
check "  to every independent task" holds input-1.json "$large"

job=$(submit --ntasks=2 jobs/long.sbatch "endless graph.clq" "long run" --algorithm bbmc \
    --time-limit 2)
check "long.sbatch requeues an unfinished search" eventually 60 logged "$job" 1 "requeueing job"
scancel "$job"
check "  until it is cancelled" ends "$job" CANCELLED

job=$(submit --ntasks=2 jobs/long.sbatch "longer graph.clq" "short run" --time-limit 0)
check "long.sbatch gives up when presolve never fits" ends "$job" FAILED
check "  after one requeue" logged "$job" 1 "requeueing job"
check "  and says so" logged "$job" 1 "a longer --time"

# The ranks are signalled as soon as they have a checkpoint, long before they could finish.
job=$(submit --ntasks=3 jobs/long.sbatch "longer graph.clq" "requeued run" --algorithm bbmc)
eventually 60 test -e "requeued run/search.ckpt"
scancel --batch --signal=USR1 "$job"
check "long.sbatch completes after SIGUSR1" ends "$job" COMPLETED
check "  having requeued once" logged "$job" 1 "requeueing job"
check "  with the right answer" holds "requeued run/result.json" \
    "status == 'optimal' and size == $(clique_number "longer graph.clq") and earlier_seconds > 0"

job=$(submit --ntasks=2 jobs/long.sbatch "$graph" "requeued run" --algorithm bbmc)
check "long.sbatch fails on another graph's checkpoint" ends "$job" FAILED
check "  and does not requeue" logged "$job" 0 "requeueing job"

job=$(submit --ntasks=2 jobs/long.sbatch "endless graph.clq" "cancelled run")
eventually 60 test -e "cancelled run/result.json"
scontrol requeue "$job" # what pre-emption does
check "a pre-empted job saves its search" eventually 60 logged "$job" 1 "^interrupted"
check "  and resumes" eventually 60 grep -Eq '"earlier_seconds": ([1-9]|0\.0*[1-9])' \
    "cancelled run/result.json"
scancel "$job"
check "scancel ends it for good" ends "$job" CANCELLED
check "  with a result" logged "$job" 2 "^interrupted"

job=$(submit --ntasks=2 jobs/long.sbatch "endless graph.clq" "killed run")
eventually 60 test -e "killed run/search.ckpt"
scancel --signal=KILL "$job.0"
check "killed ranks fail their job" ends "$job" FAILED
rm -f "killed run/result.json"
scontrol requeue "$job" # the same step again, as after a pre-emption that outlasts KillWait
check "  which starts again when it is requeued" eventually 60 test -e "killed run/result.json"
scancel "$job"

check "--signal stops a job before its wall time" ends "$signalled" FAILED
check "  in both of its runs" logged "$signalled" 2 "^interrupted"
check "  the second resuming the first" holds "endless run/result.json" \
    "signal == 'SIGUSR1' and earlier_seconds > 0"

experiment=(scaling --graph "$graph" --ranks 1 2 --no-plots --quiet)
job=$(submit --ntasks=2 jobs/tables.sbatch "${experiment[@]}" --output "job tables")
check "tables.sbatch completes" ends "$job" COMPLETED
check "  with a serial run and two parallel ones" test "$(wc -l <"job tables/records.jsonl")" = 3

queued=("${experiment[@]}" --output "queued tables" --run slurm --launcher "srun --mpi=pmi2")
maxclique tables "${queued[@]}" >tables.log
check "tables --run slurm submits jobs that end" eventually 120 left_queue
maxclique tables "${queued[@]}" --redraw >>tables.log
check "  and collects them" test "$(grep -c '"optimal"' "queued tables/records.jsonl")" = 3

# SLURM hides no partition from root, so this squeue asks as another user.
mkdir bin
printf '#!/bin/sh\nexec setpriv --reuid=nobody %s "$@"\n' "$(type -P squeue)" >bin/squeue
chmod +x bin/squeue
hidden=("${experiment[@]}" --output "hidden tables" --run slurm "--sbatch=-p hidden --hold")
maxclique tables "${hidden[@]}" >>tables.log
PATH=$PWD/bin:$PATH SQUEUE_PARTITION=test maxclique tables "${hidden[@]}" >>tables.log
check "tables does not submit again what waits in a hidden partition" \
    test "$(squeue --noheader --partition=hidden | wc -l)" = 3
