"""The sliced search, forced on at every node that fits, and with no heuristic to hide a prune."""

from dataclasses import replace

import igraph
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maxclique_mpi import Graph
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import as_booleans, matrix_of
from maxclique_mpi.model.problem import Problem

pytestmark = pytest.mark.usefixtures("instruction_set")

# These weights fit the classes exactly, round badly, vary widely, and need a shift.
WEIGHTS = [None, (1, 3), (100, 102), (1, 200), (1, 2**50)]


def problem_of(adjacency, weights=None):
    matrix = matrix_of(Graph.from_adjacency(adjacency), False)
    rule = "PROPAGATION" if weights is None else "WEIGHT_SPLITTING"
    return Problem(len(matrix), rule, matrix, weights=weights, resort=True)


def searched(problem, incumbent, always=True, disturb=None):
    values = np.array([incumbent], dtype=np.int64)
    search = kernel.Search(problem, values)
    if always:
        search.always_slice()
    waiting = [subproblems.node([], range(problem.vertex_count), 2**62)]
    while waiting:
        search.add(waiting.pop())
        while not search.idle:
            if found := search.run(2000 if disturb else 2**60):
                values[0] = found[1]
            if disturb:
                waiting += subproblems.each(disturb(search))
    return int(values[0]), search


def best_by_maximal_cliques(adjacency, weights):
    cliques = igraph.Graph.Adjacency(adjacency.tolist(), mode="undirected").maximal_cliques()
    weights = [1] * len(adjacency) if weights is None else weights.tolist()
    return max((sum(weights[vertex] for vertex in clique) for clique in cliques), default=0)


def check(adjacency, seed, span):
    weights = span and np.random.default_rng(seed).integers(*span, len(adjacency), endpoint=True)
    best, problem = best_by_maximal_cliques(adjacency, weights), problem_of(adjacency, weights)
    for incumbent in (0, max(0, best - 1)):
        value, search = searched(problem, incumbent)
        assert value == best
    return search


@given(oracle.graphs(most=40), oracle.seeds, st.sampled_from(WEIGHTS))
def test_small_graphs(adjacency, seed, span):
    check(adjacency, seed, span)


@pytest.mark.parametrize("span", WEIGHTS)
@pytest.mark.parametrize("size", [63, 64, 65, 128, 129, 192, 193, 255, 256, 257, 400])
def test_each_width(size, span):
    for seed in range(3):
        adjacency = oracle.random_adjacency(size, 0.2 + 30 / size, [size, seed])
        assert check(adjacency, seed, span).sliced_nodes


@given(oracle.seeds, st.integers(0, 45))
def test_many_passes_of_eight_classes(seed, count):
    """The cliques of joined graphs add up, so the answer is known for any number of classes."""
    random = np.random.default_rng(seed)
    parts = [oracle.random_adjacency(12, 0.5, random) for _ in range(3)]
    parts += [np.zeros((2, 2), dtype=bool)] * count
    order = random.permutation(sum(map(len, parts)))
    best, adjacency = sum(map(oracle.clique_number, parts)), oracle.joined(*parts)
    assert searched(problem_of(adjacency[order][:, order]), best - 1)[0] == best


@pytest.mark.parametrize("disturb", [lambda s: s.split(), lambda s: s.abandon()])
def test_trials_choose_slices_on_a_random_graph_while_work_is_taken_away(disturb):
    adjacency = oracle.random_adjacency(420, 0.5, 1)
    best, _ = searched(replace(problem_of(adjacency), rule="BBMC"), 0, always=False)
    value, search = searched(problem_of(adjacency), best - 1, False, disturb)
    assert value == best
    assert search.sliced_nodes > 4 * search.nodes  # Eight of them count as one.


def test_trials_leave_a_very_dense_graph_to_the_ordinary_node():
    """If every node were sliced, there would be eight sliced nodes for each that is counted."""
    problem = problem_of(oracle.random_adjacency(400, 0.9, 1), np.arange(400) % 200 + 1)
    search = kernel.Search(problem, values := np.zeros(1, np.int64))
    search.add(subproblems.node([], range(400), 2**62))
    while search.nodes < 150_000:
        if found := search.run(10_000):
            values[0] = found[1]
    assert 0 < search.sliced_nodes < 4 * search.nodes  # The trials take 0.8 to 2.7, by width.


@pytest.mark.parametrize("size", [5, 200, 513, 1025, 2100, 4200])
def test_a_submatrix_in_any_order(size):
    adjacency = oracle.random_adjacency(size, 0.5, size)
    members = np.random.default_rng(size).permutation(size)[:300].astype(np.int32)
    matrix = kernel.submatrix(matrix_of(Graph.from_adjacency(adjacency), False), members)
    assert (as_booleans(matrix, len(members)) == adjacency[np.ix_(members, members)]).all()
