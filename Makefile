PYTHON ?= python3
RANKS ?= 2
GRAPH ?= build/example.clq

BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
CYTHON := $(shell find cython_core -name '*.pyx' -o -name '*.pxi' -o -name '*.pxd')
SOURCES := setup.py $(CYTHON) $(shell find cython_core -name '*.h' -o -name '*.c')
CORE_TESTS := tests/test_build.py tests/kernel tests/engines/test_branch_and_reduce.py \
  tests/listing/test_pivot_tree.py tests/presolve/test_independent_set_rules.py
# An isolated build would bring a new copy of Cython each time, and so compile everything again.
INSTALL := "$(BIN)/python" -m pip install --quiet --no-compile --no-build-isolation
# Of what a solve or the tests import: pip would also spend half a minute on all the rest.
SITE := .venv/lib/*/site-packages
BYTECODE := -"$(BIN)/python" -m compileall -qq -x /tests/
REQUIREMENTS := "$(BIN)/python" tests/platforms/requirements.py
PYTEST := "$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test test-checked lint wheel test-installs test-aarch64 test-lowest test-slurm \
  test-network clean

run: .venv/solver $(filter build/example.clq,$(GRAPH))
	"$(BIN)/mpirun" -n $(RANKS) "$(BIN)/python" -m maxclique_mpi "$(GRAPH)"

test: .venv/test
	$(PYTEST) $(PYTEST_FLAGS)

# The kernel's tests, on a second build of the core with bounds checks and assertions.
# It needs SIMDe's headers (Debian's libsimde-dev), on which it runs the AVX-512 code.
test-checked: .venv/test
	MAXCLIQUE_BUILD=checked "$(BIN)/python" setup.py --quiet build --build-lib build/checked-site
	PYTHONPATH=build/checked-site MAXCLIQUE_BUILD=checked $(PYTEST) $(CORE_TESTS) $(PYTEST_FLAGS)

lint: .venv/lint build/stubs
	ruff check .
	ruff format --check .
	cython-lint $(CYTHON)
	MYPYPATH=build/stubs mypy maxclique_mpi
	shellcheck -x .ci/run $$(find jobs tests -name '*.sh' -o -name '*.sbatch')

# The wheel is built from the sdist, so that nothing left over in this folder gets into it.
wheel: .venv/wheel
	rm -rf build/unrepaired
	"$(BIN)/python" -m build --outdir build/unrepaired
	mkdir -p dist
	cp build/unrepaired/*.tar.gz dist
ifeq ($(shell uname),Linux)
	"$(BIN)/auditwheel" repair --strip --wheel-dir dist build/unrepaired/*.whl
else
	cp build/unrepaired/*.whl dist
endif

# docs/installation.md says what these three need.
test-installs: wheel
	bash tests/platforms/installs.sh

test-aarch64: .venv/tools
	bash tests/platforms/aarch64.sh $(CORE_TESTS) $(PYTEST_FLAGS)

test-lowest: .venv/tools
	bash tests/platforms/lowest.sh $(PYTEST_FLAGS)

# These two need root and some Debian packages: see docs/clusters.md.
test-slurm: .venv/solver
	bash tests/cluster/slurm.sh
	bash tests/cluster/launchers.sh

test-network: .venv/solver
	bash tests/cluster/namespaces.sh

clean:
	rm -rf .venv build dist *.egg-info
	find cython_core -name '*.so' -delete

.venv/bin/python:
	$(PYTHON) -m venv .venv

.venv/tools: pyproject.toml | .venv/bin/python
	$(REQUIREMENTS) build > $@.txt
	$(INSTALL) --requirement $@.txt
	touch $@

.venv/libraries: .venv/tools
	$(REQUIREMENTS) package mpich full > $@.txt
	$(INSTALL) --requirement $@.txt
	$(BYTECODE) maxclique_mpi $(addprefix $(SITE)/,numpy mpi4py igraph highspy)
	touch $@

.venv/core: $(SOURCES) .venv/tools
	@echo "Compiling what has changed. The first time takes about two minutes."
	$(INSTALL) --no-deps --editable .
	touch $@

# The libraries arrive while the core compiles.
.venv/solver: $(SOURCES) .venv/tools
	$(MAKE) --no-print-directory --jobs 2 .venv/libraries .venv/core
	touch $@

.venv/test .venv/lint: .venv/tools | .venv/solver
	$(REQUIREMENTS) $(@F) > $@.txt
	$(INSTALL) --requirement $@.txt
	$(BYTECODE) $(SITE)
	touch $@

.venv/wheel: .venv/tools
	$(INSTALL) build 'auditwheel; sys_platform == "linux"' 'patchelf; sys_platform == "linux"'
	touch $@

# mypy finds a package by its folder's name, and cython_core/ is installed as maxclique_core.
build/stubs:
	mkdir -p $@
	ln -s ../../cython_core $@/maxclique_core

build/example.clq: | .venv/solver
	mkdir -p build
	"$(BIN)/python" -m maxclique_mpi generate gnp 300 0.7 --seed 1 -o $@
