"""How evenly the manager spreads the work. Time is charged by the node, so nothing is timed."""

import numpy as np
import pytest

from maxclique_mpi import generators, solve
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.search.contract import UNLIMITED

GRAPH = generators.gnp(300, 0.6, 1)


def search_of(graph, incumbent, rule="PROPAGATION"):
    matrix = matrix_of(graph, False)
    matrix = kernel.submatrix(matrix, kernel.degeneracy_order(matrix))
    return kernel.Search(Problem(len(matrix), rule, matrix), np.array([incumbent]))


def whole(graph):
    return subproblems.node([], range(graph.vertex_count), graph.vertex_count)


def test_the_share_done_follows_the_nodes():
    search, marks = search_of(GRAPH, solve(GRAPH).size), []
    search.add(whole(GRAPH))
    while not search.idle:
        search.run(500)
        marks.append((search.nodes, search.weight_done))
    nodes, shares = np.array(marks).T
    assert np.abs(shares - nodes / nodes[-1]).max() < 0.15
    assert np.diff(shares).min() > -1e-6
    assert shares[-1] == pytest.approx(1)


def test_a_managers_pieces_shrink_towards_the_end_and_lose_no_node():
    size = solve(GRAPH).size
    # The default rule slices by its own trials, so two searches would count different nodes.
    manager, worker, alone = (search_of(GRAPH, size, "BBMC") for _ in range(3))
    manager.set_spawning(0, UNLIMITED, 0, -1)
    manager.add(whole(GRAPH))
    shares = []
    while not manager.idle:
        left = manager.weight_ahead
        manager.run(10**9, 1e9, 1e-4)
        packed = manager.take_spawned()
        shares += map(subproblems.subtree_weight, subproblems.each(packed))
        assert not len(packed) or shares[-1] <= left / 50 + 4e-4
        worker.add(packed)
    alone.add(whole(GRAPH))
    worker.run(10**9)
    alone.run(10**9)
    assert manager.nodes + worker.nodes == alone.nodes
    assert sum(shares) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(("ranks", "group_size"), [(16, 32), (40, 6)])
def test_the_workers_end_together_even_without_donations(ranks, group_size):
    options = {"algorithm": "bbmc", "lower_bound": solve(GRAPH).size, "cost_model": "nodes"}
    options |= {"node_seconds": 1e-5 * ranks / 16, "donation": "off", "group_size": group_size}
    result = solve(GRAPH, simulate=ranks, **options)
    assert result.nodes * options["node_seconds"] / ranks / result.seconds > 0.9
