#!/bin/bash
# Build with the lowest versions that pyproject.toml allows, and run pytest with these arguments.
set -euo pipefail
cd "$(dirname "$0")/../.."
python=${PYTHON:-.venv/bin/python}
work=$PWD/build/lowest
bin=$work/venv/bin

if [[ ! $work/installed -nt pyproject.toml ]]; then
    "$python" -m venv --clear "$work/venv"
    "$bin/pip" install --quiet uv
    "$python" tests/platforms/requirements.py build package mpich full test >"$work/declared.txt"
    # What has no lower bound, such as pytest, gets the newest version that suits the others.
    grep '>=' "$work/declared.txt" | "$bin/uv" pip compile - --quiet --python "$bin/python" \
        --resolution lowest-direct --no-deps --only-binary :all: --no-header --no-annotate \
        >"$work/lowest.txt"
    "$bin/uv" pip install --quiet --python "$bin/python" --requirement "$work/declared.txt" \
        --constraint "$work/lowest.txt"
    touch "$work/installed"
fi
cat "$work/lowest.txt"

export MAXCLIQUE_BUILD=checked # the quicker one to compile
# A folder of its own keeps this Cython's output apart from the usual build's.
mkdir -p "$work/source"
rm -rf "$work"/source/{cython_core,maxclique_mpi}
tar --create --exclude='*.so' setup.py pyproject.toml README.md LICENSE cython_core maxclique_mpi |
    tar --extract --directory "$work/source"
"$bin/pip" install --quiet --no-deps --no-build-isolation "$work/source"

PYTHONSAFEPATH=1 PATH=$bin:$PATH "$bin/pytest" "$@"
