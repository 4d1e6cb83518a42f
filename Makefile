PYTHON ?= python3
RANKS ?= 2
GRAPH ?= build/example.clq

BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
CYTHON := $(wildcard cython_core/*/*.pyx cython_core/*/*.pxi cython_core/*/*/*.pxi)
SOURCES := setup.py pyproject.toml $(CYTHON) $(wildcard cython_core/*/*.h)
CORE_TESTS := tests/test_build.py tests/kernel tests/engines/test_branch_and_reduce.py \
  tests/listing/test_pivot_tree.py tests/presolve/test_independent_set_rules.py
PYTEST := "$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-checked lint test-slurm test-network clean

run: .venv/solver $(filter build/example.clq,$(GRAPH))
	"$(BIN)/mpirun" -n $(RANKS) "$(BIN)/python" -m maxclique_mpi "$(GRAPH)"

test: .venv/test
	$(PYTEST) $(PYTEST_FLAGS)

# The kernel's tests, on a second build of the core with bounds checks and assertions.
test-checked: .venv/test
	MAXCLIQUE_BUILD=checked "$(BIN)/python" -m pip install --quiet --no-deps --upgrade --target build/checked-site .
	PYTHONPATH=build/checked-site MAXCLIQUE_BUILD=checked $(PYTEST) $(CORE_TESTS) $(PYTEST_FLAGS)

lint: .venv/lint build/stubs
	ruff check .
	ruff format --check .
	cython-lint $(CYTHON)
	MYPYPATH=build/stubs mypy maxclique_mpi
	shellcheck -x .ci/run $$(find jobs tests -name '*.sh' -o -name '*.sbatch')

# These two need root and some Debian packages: see docs/clusters.md.
test-slurm: .venv/test
	bash tests/cluster/slurm.sh
	bash tests/cluster/launchers.sh

test-network: .venv/test
	bash tests/cluster/namespaces.sh

clean:
	rm -rf .venv build dist *.egg-info cython_core/*/*.so

.venv/bin/python:
	$(PYTHON) -m venv .venv

.venv/solver: $(SOURCES) | .venv/bin/python
	"$(BIN)/python" -m pip install --quiet --editable '.[mpich,full]'
	"$(BIN)/python" -m compileall -q maxclique_mpi
	touch $@

# The extras are read from pyproject.toml, because naming the project would compile it again.
.venv/test .venv/lint: .venv/solver
	"$(BIN)/python" -c 'import tomllib; \
	  print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["$(@F)"], sep="\n")' > $@.txt
	"$(BIN)/python" -m pip install --quiet --requirement $@.txt
	touch $@

# mypy finds a package by its folder's name, and cython_core/ is installed as maxclique_core.
build/stubs:
	mkdir -p $@
	ln -s ../../cython_core $@/maxclique_core

build/example.clq: | .venv/solver
	mkdir -p build
	"$(BIN)/python" -m maxclique_mpi generate gnp 300 0.7 --seed 1 -o $@
