#!/bin/bash
# Solve across three network namespaces over TCP, with 1 ms of delay on each host's link and the
# graph visible to rank 0 alone.
# Needs root, Debian's iproute2, vde-switch and vde-wirefilter, and the mpich package beside PYTHON.
set -euo pipefail
# shellcheck source=tests/cluster/common.sh
source "$(dirname "$0")/common.sh"

hosts=(10.77.0.1 10.77.0.2 10.77.0.3)
delay_ms=1
# A round trip crosses the links of both hosts, twice each, but wirefilter's timing is coarse.
least_round_trip_ms=$((2 * delay_ms))

# Hydra calls this in place of ssh: on-host [OPTIONS] HOST COMMAND...
on_host=$scratch/on-host
cat >"$on_host" <<'END'
#!/bin/bash
while [[ $1 == -* ]]; do shift; done
exec nsenter --target "$(<"${0%/*}/$1.pid")" --net --mount --uts --ipc sh -c "${*:2}"
END
chmod +x "$on_host"

# host - veth - bridge - tap A - vde_switch - wirefilter - tap B - the network's bridge
add_host() {
    local n=$1 address=$2 holder
    unshare --net --mount --uts --ipc sh -c "hostname host$n && mount -t tmpfs none /dev/shm &&
        touch '$scratch/ready$n' && exec sleep infinity" &
    holder=$!
    started+=("$holder")
    echo "$holder" >"$scratch/$address.pid"
    eventually 10 test -e "$scratch/ready$n"

    ip link add "edge$n" up type bridge
    ip link add "veth$n" type veth peer name eth0 netns "$holder"
    ip link set "veth$n" master "edge$n" up
    ip tuntap add "tapA$n" mode tap
    ip tuntap add "tapB$n" mode tap
    ip link set "tapA$n" master "edge$n" up
    ip link set "tapB$n" master network up
    "$on_host" "$address" "ip link set lo up && ip address add $address/24 dev eth0 &&
        ip link set eth0 up"

    vde_switch --hub --tap "tapA$n" --sock "$scratch/switch$n" <&3 >"$scratch/switch$n.log" 2>&1 &
    started+=($!)
    eventually 10 test -S "$scratch/switch$n/ctl"
    wirefilter -v "$scratch/switch$n:tap://tapB$n" -d "$delay_ms" <&3 >"$scratch/wire$n.log" 2>&1 &
    started+=($!)
}

# solve RESULT ARGUMENTS...
solve() {
    local launch=(
        env UCX_TLS="tcp,self" UCX_NET_DEVICES=eth0 FI_PROVIDER=tcp
        timeout 120 "$(dirname "$python")/mpirun" -launcher ssh -launcher-exec "$on_host"
        -iface eth0 -hosts "$(IFS=, && echo "${hosts[*]}")" -n "${#hosts[@]}" -wdir "$scratch"
        "$python" -m maxclique_mpi --quiet --json "${@:2}"
    )
    exec "$on_host" "${hosts[0]}" "exec ${launch[*]@Q}" </dev/null >"$scratch/$1"
}

hidden_from() { "$on_host" "$1" "test ! -e '$private/graph.clq'"; }

# Whether this host's rank has exchanged data with rank 0 over TCP, never faster than the delay.
talks_to_rank_0() {
    "$on_host" "$1" "ss --tcp --info --processes --numeric --oneline dst ${hosts[0]}" |
        tee -a "$scratch/sockets.log" |
        "$python" -c 'import re, sys
pattern = r"\"python.*bytes_received:(\d+).*minrtt:([\d.]+)"
sockets = [(int(size), float(trip)) for size, trip in re.findall(pattern, sys.stdin.read())]
size, trip = max(sockets, default=(0, 0))
if size < 100_000 or trip < float(sys.argv[1]):  # the matrix alone is larger
    sys.exit(1)
print(f"{size} bytes from rank 0; fastest round trip {trip} ms")' "$least_round_trip_ms"
}

# Both VDE programs quit at the end of their input, so they get a pipe that stays open.
mkfifo "$scratch/idle"
exec 3<>"$scratch/idle"
ip link add network up type bridge
for n in "${!hosts[@]}"; do
    add_host "$n" "${hosts[n]}"
done

private=$scratch/private
mkdir "$private"
maxclique generate gnp 160 0.9 --output "$scratch/graph.clq"
maxclique generate gnp 1500 0.9 --output "$scratch/endless.clq"
answer=$(clique_number "$scratch/graph.clq")
"$on_host" "${hosts[0]}" "mount -t tmpfs none '$private' && mv '$scratch'/*.clq '$private'"
for host in "${hosts[@]:1}"; do
    check "$host cannot see the graph" hidden_from "$host"
done

for schedule in manager steal static; do
    (solve "$schedule.json" "$private/graph.clq" --algorithm bbmc --schedule "$schedule")
    check "the $schedule schedule proves the answer, with every host searching" \
        holds "$scratch/$schedule.json" "status == 'optimal' and size == $answer and ranks == 3 \
            and all(rank['nodes'] for rank in per_rank)"
done

solve endless.json "$private/endless.clq" --checkpoint "$private/search.ckpt" \
    --algorithm bbmc --time-limit 5 &
endless=$!
for host in "${hosts[@]:1}"; do
    check "the rank on $host talks TCP through the delay" eventually 20 talks_to_rank_0 "$host"
done
wait "$endless"
check "a search stops across the network" holds "$scratch/endless.json" "status == 'time_limit'"
check "  with a checkpoint" "$on_host" "${hosts[0]}" "test -s '$private/search.ckpt'"
