"""A short run is mostly imports, so it loads only what it needs."""

import sys

import pytest
from launching import run

from maxclique_mpi import generators, write_graph

#: numpy 1 loads more of the standard library than numpy 2 does.
PROGRAM = """
import sys, numpy
before = {*sys.modules}
from maxclique_mpi.cli import main
assert main() == 0
print(*{*sys.modules} - before, file=sys.stderr)
"""
LIBRARIES = "mpi4py scipy networkx igraph highspy pysolvers scs json random shutil subprocess"
FOR_OTHER_RUNS = """
    experiments generators formats.adapters formats.edge_list formats.solutions
    presolve.theta parallel.static parallel.steal engines.pivot_tree.search run.canonical
    run.checkpoint run.start parallel.transports.mpi parallel.transports.simulated
"""
FOR_A_SEARCH = "parallel.manager parallel.worker"


@pytest.mark.parametrize(("density", "searched"), [(0.1, False), (0.5, True)])
def test_a_small_graph_loads_only_what_it_needs(density, searched, tmp_path):
    write_graph(generators.gnp(50, density, 1), tmp_path / "graph.clq")
    done = run([sys.executable, "-c", PROGRAM, tmp_path / "graph.clq", "--quiet"])
    assert done.returncode == 0, done.stderr
    loaded = {name.removeprefix("maxclique_mpi.") for name in done.stderr.split()}
    assert not loaded & {*LIBRARIES.split(), *FOR_OTHER_RUNS.split()}
    assert [name in loaded for name in FOR_A_SEARCH.split()] == [searched] * 2


def test_a_first_search_that_ends_loads_no_other_step(tmp_path):
    write_graph(generators.gnp(20, 0.5, 1), tmp_path / "graph.clq")
    done = run([sys.executable, "-c", PROGRAM, tmp_path / "graph.clq"], env={"MAXCLIQUE_OFF": ""})
    loaded = {name.removeprefix("maxclique_mpi.") for name in done.stderr.split()}
    assert "run.first_search" in loaded and not loaded & {"presolve", "engines", "portfolio"}
