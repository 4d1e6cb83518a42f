#!/bin/bash
# Install the wheel and the sdist of dist/, and the last commit by a git URL, each into a new
# environment, and run a certified solve on 2 ranks. Arguments choose among wheel, sdist and git.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-$root/.venv/bin/python}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

(($# > 0)) || set -- wheel sdist git
for kind; do
    "$python" -m venv "$kind"
    bin=$scratch/$kind/bin
    case $kind in
    wheel) # with no compiler on the path
        PATH=$bin pip install --quiet --only-binary :all: "$root"/dist/*.whl mpich ;;
    sdist) "$bin/pip" install --quiet "$root"/dist/*.tar.gz mpich ;;
    git) "$bin/pip" install --quiet "maxclique-mpi[mpich] @ git+file://localhost${root// /%20}" ;;
    *) echo "usage: $0 [wheel] [sdist] [git]" >&2 && exit 2 ;;
    esac
    PATH=$bin maxclique generate gnp 200 0.7 --seed 1 -o graph.clq
    PATH=$bin MPIEXEC_TIMEOUT=60 mpirun -n 2 python -m maxclique_mpi graph.clq \
        --certify --output "$kind.sol" >"$kind.log"
    grep '^optimal.*(proven, certified)' "$kind.log"
    grep 'on 2 ranks' "$kind.log"
    PATH=$bin maxclique verify graph.clq "$kind.sol"
    echo "ok: $kind"
done
