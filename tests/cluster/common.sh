# shellcheck shell=bash
# What the cluster tests share. Each runs in namespaces of its own, so it reaches no real network,
# and the kernel ends whatever it has started when it exits. PYTHON names the interpreter.

if [[ -z ${MAXCLIQUE_TEST_ISOLATED:-} ]]; then
    ((EUID == 0)) || { echo "$0 needs root, to make namespaces" >&2 && exit 2; }
    MAXCLIQUE_TEST_ISOLATED=yes exec unshare --net --uts --ipc --pid --mount-proc --kill-child \
        bash "$0" "$@"
fi

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
default_python=$root/.venv/bin/python
[[ -x $default_python ]] || default_python=python3
python=$("${PYTHON:-$default_python}" -c 'import sys; print(sys.executable)')
scratch=$(mktemp -d)
export TMPDIR=$scratch # launchers name their folders by process numbers, which repeat in here
started=()
passed=0

clean_up() {
    local status=$?
    ((${#started[@]} == 0)) || kill "${started[@]}" 2>/dev/null || true
    if ((status == 0)); then
        wait
        rm -rf "$scratch"
        echo "$passed passed, 0 failed"
    else
        echo "the logs are in $scratch" >&2
        echo "$passed passed, 1 failed"
    fi
}
trap clean_up EXIT
trap 'exit 130' INT TERM

maxclique() {
    "$python" -m maxclique_mpi "$@"
}

# check DESCRIPTION COMMAND...
check() {
    "${@:2}" || { echo "FAILED: $1" >&2 && exit 1; }
    echo "ok: $1"
    passed=$((passed + 1))
}

# eventually SECONDS COMMAND...
eventually() {
    local deadline=$((SECONDS + $1))
    until "${@:2}"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.2
    done
}

# holds FILE CONDITION: a Python condition on the keys of a JSON result.
holds() {
    "$python" -c 'import json, sys
result = json.load(open(sys.argv[1]))
sys.exit(None if eval(sys.argv[2], dict(result)) else f"not {sys.argv[2]}: {result}")' "$@"
}

clique_number() {
    maxclique "$1" --threads 1 --quiet --json |
        "$python" -c 'import json, sys; print(json.load(sys.stdin)["size"])'
}

ip link set lo up
mount -t tmpfs tmpfs /dev/shm # job numbers repeat in here, and MPICH names its memory by them
