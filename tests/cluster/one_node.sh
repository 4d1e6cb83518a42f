# shellcheck shell=bash
# Start a one-node SLURM on loopback, and go to a folder that has a copy of jobs/.

# shellcheck source=tests/cluster/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

start_cluster() {
    hostname localhost
    ip address add 127.0.0.2/8 dev lo # getaddrinfo wants an address besides 127.0.0.1
    chmod 755 "$scratch"
    mkdir "$scratch"/{state,spool}
    mungekey --create --keyfile="$scratch/munge.key"
    munged --foreground --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
        --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed" 2>"$scratch/munge.log" &
    started+=($!)
    eventually 10 test -S "$scratch/munge.socket"

    export SLURM_CONF=$scratch/slurm.conf
    # A requeued job waits until its credential has expired, by default two minutes.
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket,cred_expire=5
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
SlurmdLogFile=$scratch/steps.log
TmpFS=$scratch
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=32
PartitionName=test Nodes=localhost Default=YES State=UP
PartitionName=hidden Nodes=localhost Hidden=YES State=UP
END
    slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
    started+=($!)
    slurmd -D >"$scratch/slurmd.log" 2>&1 &
    started+=($!)
    eventually 30 node_is_idle
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
left_queue() { [[ -z $(squeue --noheader "$@") ]]; }
submit() { sbatch --parsable "$@"; }
logged() { [[ $(grep -cs -- "$3" "slurm-$1.out") == "$2" ]]; }

# ends JOB STATE
ends() {
    eventually 240 left_queue --jobs="$1" &&
        [[ $(squeue --noheader --states=all --jobs="$1" --format=%T | sort -u) == "$2" ]]
}

check "SLURM starts" start_cluster

work="$scratch/my work"
mkdir -p "$work/my graphs"
cp -R "$root/jobs" "$work/jobs"
cd "$work" || exit
export MAXCLIQUE_PYTHON=$python
PATH=$(dirname "$python"):$PATH
