"""A compiled search that gets no memory says how much it wanted, and never looks finished."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")

PROGRAM = """
import resource
import numpy as np
from maxclique_core.engines.branch_and_reduce import BranchAndReduce
from maxclique_core.engines.narrow_order import Sweep
from maxclique_mpi import Graph
from maxclique_mpi.engines.pivot_tree.search import PivotSearch
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.goal import Goal, Kind
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Problem

size = 60_000
vertices = np.arange(size, dtype=np.int32)
ring = Graph.from_edges(np.column_stack([vertices, np.roll(vertices, 1)]))
rows = ring.offsets, ring.neighbours
problem = Problem(size, "PROPAGATION", None, *rows, goal=Goal(Kind.COUNT, 0), component_ends=[size])
whole, cutoffs = subproblems.node([], vertices, size), np.zeros(1, dtype=np.int64)
{start}
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (4 << 20), -1))
for _ in range(2):
    try:
        while not search.idle:
            {step}
    except MemoryError as error:
        print(*error.args, search.idle)
"""
# A node of the whole ring needs a matrix of 450 MB. In the sweep, each of the first 40 vertices
# conflicts with a later one, so that every layer doubles the states.
CASES = {
    "bitset": ("search = kernel.Search(problem, cutoffs); search.add(whole)", "search.run(9)"),
    "pivot tree": ("search = PivotSearch(problem, cutoffs); search.add(whole)", "search.run(9)"),
    "sweep": (
        "pairs = Graph.from_edges([(v, v + 40) for v in range(40)], range(80))\n"
        "search = Sweep(pairs.offsets, pairs.neighbours, np.ones(80, np.int64), False, 2**20)\n"
        "search.load(24, np.column_stack([vertices, np.zeros((size, 2), np.int64)]))",
        "search.run(10**9, 9.0)",
    ),
    "branch and reduce": (
        "ring = Graph.from_edges(np.column_stack([np.arange(9 * size), np.arange(9 * size) + 1]))\n"
        "search = BranchAndReduce(ring.offsets, ring.neighbours, None)\n"
        "search.load([], np.arange(9 * size, dtype=np.int32), 9 * size)",
        "search.run(0, 10**9, 9.0)",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_failure_has_its_size_and_is_not_forgotten(name):
    start, step = CASES[name]
    command = [sys.executable, "-c", PROGRAM.format(start=start, step=step)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    first, second = done.stdout.splitlines()
    wanted, idle = first.split()
    assert int(wanted) > 1 << 20 and idle == "False"
    assert second == first
