"""The compiled partition search and walk alone, on every instruction set."""

import numpy as np
import oracle
import pytest

from maxclique_mpi import Graph, generators
from maxclique_mpi.model.kernel import kernel, partition_kernel
from maxclique_mpi.model.matrices import as_booleans, matrix_of
from maxclique_mpi.presolve.partition import partition_order
from maxclique_mpi.system.deadline import Deadline

pytestmark = pytest.mark.usefixtures("instruction_set")

FOREVER = 1e9


def conflicts_of(adjacency):
    return matrix_of(Graph.from_adjacency(adjacency), True)


def partitioned(sizes, density, seed):
    """A random graph with independent sets of these sizes, on shuffled vertices."""
    class_of = np.random.default_rng(seed).permutation(np.repeat(range(len(sizes)), sizes))
    adjacency = oracle.random_adjacency(len(class_of), density, seed)
    adjacency &= class_of[:, None] != class_of
    classes = [np.flatnonzero(class_of == index) for index in range(len(sizes))]
    return adjacency, partition_kernel().ConflictTable(conflicts_of(adjacency), classes)


def small_case(seed):
    random = np.random.default_rng(seed)
    sizes = random.integers(1, random.integers(2, 9), size=random.integers(1, 13))
    return partitioned(sizes, random.choice([0.3, 0.5, 0.6, 0.7, 0.8, 0.9]), seed)


def search_all(table, size, incumbent, disturb=None):
    """After every few nodes, `disturb` takes work out of the search, to be loaded again later."""
    search, clique = partition_kernel().PartitionSearch(table), []
    waiting = [([], np.arange(size, dtype=np.int32), size, 1.0)]
    while waiting:
        search.load(*waiting.pop()[:3])
        while not search.idle:
            if found := search.run(incumbent, 3 if disturb else 2**60, FOREVER):
                assert found[0] > incumbent
                incumbent, clique = found
            elif disturb:
                waiting += disturb(search)
    return incumbent, clique, search.nodes


def split(search):
    before, given = search.fraction_left, search.split()
    assert search.fraction_left + sum(node[3] for node in given) <= before + 1e-9
    return given


def reload(search):
    nodes = search.open_nodes()
    assert sum(node[3] for node in nodes) == pytest.approx(search.fraction_left)
    search.clear()
    return nodes


def check(adjacency, table, expected, disturb=None):
    """From nothing, and from just below the answer, where every prune is at its sharpest."""
    for incumbent in (0, expected - 1):
        value, clique, _ = search_all(table, len(adjacency), incumbent, disturb)
        assert value == len(set(clique)) == expected
        assert oracle.is_clique(adjacency, clique)


@pytest.mark.parametrize("disturb", [None, split, reload])
def test_the_search_is_exact_for_any_partition(disturb):
    for seed in range(40 if disturb else 150):
        adjacency, table = small_case(seed)
        check(adjacency, table, oracle.clique_number(adjacency), disturb)


@pytest.mark.parametrize("largest", [31, 32, 33, 64, 65, 100])
def test_classes_wider_than_a_lane(largest):
    for seed in range(4):
        adjacency, table = partitioned([largest, 40, 3, 20, largest, 9, 33], 0.15, seed)
        check(adjacency, table, oracle.clique_number(adjacency), split)


@pytest.mark.parametrize("classes", [15, 16, 17, 33, 64, 65, 130])
def test_more_classes_than_lanes(classes):
    """A hard core in the last classes, joined to classes that hold no conflict."""
    core, _ = partitioned([5] * 8, 0.6, classes)
    free = classes - 8
    adjacency = oracle.joined(*[np.zeros((2, 2), dtype=bool)] * free, core)
    class_of = np.random.default_rng(classes).permutation(np.repeat(range(8), 5))
    members = [*np.arange(2 * free).reshape(-1, 2)]
    members += [2 * free + np.flatnonzero(class_of == index) for index in range(8)]
    table = partition_kernel().ConflictTable(conflicts_of(adjacency), members)
    expected = free + oracle.clique_number(core)
    check(adjacency, table, expected)
    assert walk_to(adjacency, table, expected) == expected


def test_a_node_is_searched_within_its_candidates_and_its_bound():
    for seed in range(60):
        adjacency, table = small_case(seed)
        candidates = np.flatnonzero(adjacency[0])[seed % 3 :].astype(np.int32)
        expected = 1 + oracle.clique_number(adjacency[np.ix_(candidates, candidates)])
        search = partition_kernel().PartitionSearch(table)
        search.load([0], candidates, expected)
        value, clique = search.run(expected - 1, 2**60, FOREVER)
        assert value == expected
        assert {0} <= set(clique) <= {0, *candidates}
        nodes = search.nodes
        assert search.run(expected, 2**60, FOREVER) is None
        assert (search.idle, search.nodes) == (True, nodes)


def walk_to(adjacency, table, target):
    walk, incumbent = partition_kernel().PartitionWalk(table, 1), 0
    while incumbent < target and (found := walk.run(incumbent, 200_000, FOREVER)):
        assert incumbent < found[0] == len(set(found[1]))
        assert oracle.is_clique(adjacency, found[1])
        incumbent = found[0]
    return incumbent


@pytest.mark.parametrize(("variables", "values"), [(25, 13), (10, 40), (70, 4)])
def test_a_hidden_partition_and_its_planted_clique_are_found(variables, values):
    graph = generators.model_rb(variables, values, seed=1)
    adjacency = oracle.shuffled(as_booleans(matrix_of(graph, False), graph.vertex_count), 2)
    order = partition_order(matrix_of(Graph.from_adjacency(adjacency), False), Deadline())
    adjacency = adjacency[np.ix_(order, order)]
    class_of = kernel.greedy_colours(matrix_of(Graph.from_adjacency(adjacency), False))
    assert class_of.max() + 1 == variables
    classes = [np.flatnonzero(class_of == index) for index in range(variables)]
    table = partition_kernel().ConflictTable(conflicts_of(adjacency), classes)
    assert walk_to(adjacency, table, variables) == variables
    value, _, nodes = search_all(table, len(adjacency), variables - 1)
    assert value == variables
    assert nodes < 20_000


def test_the_walk_reports_only_cliques():
    for seed in range(60):
        adjacency, table = small_case(seed)
        walk_to(adjacency, table, oracle.clique_number(adjacency) - 1)


@pytest.mark.parametrize(
    ("classes", "message"),
    [([[0, 1], [2]], "independent"), ([[0], [1]], "every vertex"), ([[0, 2], [1], []], "empty")],
)
def test_a_wrong_partition_is_refused(classes, message):
    path = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], dtype=bool)
    with pytest.raises(ValueError, match=message):
        partition_kernel().ConflictTable(conflicts_of(path), classes)
