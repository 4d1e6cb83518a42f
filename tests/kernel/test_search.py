"""The kernel alone, on every instruction set, with no heuristic to hide a wrong prune."""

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

BOUNDARIES = [0, 1, 2, 63, 64, 65, 128, 129, 192, 193, 256, 257, 512, 513, 1024, 1025]
RULES = ["PROPAGATION", "BBMC", "SIZE_BOUND", "SAMPLING_BOUND", "GREEDY_BOUND", "PIVOT"]


def problem_of(adjacency, rule, **details):
    matrix = matrix_of(Graph.from_adjacency(adjacency), False)
    return Problem(len(matrix), rule, matrix, colours=kernel.greedy_colours(matrix), **details)


def search_all(problem, incumbent=0, disturb=None):
    """Returns the best value, its clique and the nodes. After every single node, `disturb`
    takes work out of the search, which goes to the back of the queue."""
    values = np.array([incumbent], dtype=np.int64)
    search, clique = kernel.Search(problem, values), []
    waiting = [subproblems.node([], range(problem.vertex_count), 2**62)]
    while waiting:
        search.add(waiting.pop())
        while not search.idle:
            if found := search.run(1 if disturb else 2**60):
                _, values[0], clique = found
            if disturb:
                waiting += subproblems.each(disturb(search))
    return int(values[0]), clique, search.nodes


def split(search):
    return search.split()


def abandon(search):
    return search.abandon()


def check(adjacency, problem, expected, disturb=None):
    """From nothing, and from just below the answer, where every prune is at its sharpest."""
    for incumbent in {0, max(0, expected - 1)}:
        value, clique, _ = search_all(problem, incumbent, disturb)
        assert value == len(set(clique)) == expected
        assert oracle.is_clique(adjacency, clique)


@pytest.mark.parametrize("size", BOUNDARIES)
@pytest.mark.parametrize("rule", ["PROPAGATION", "BBMC"])
def test_word_boundaries(size, rule):
    adjacency = oracle.random_adjacency(size, min(0.6, 0.1 + 50 / (size + 1)), size)
    for planted in (False, True):
        if planted and size > 2:  # on both sides of each boundary
            members = [v for v in (0, 1, 62, 63, 64, 127, 128, 255, 256, 511, 512) if v < size]
            members = [*members, size - 2, size - 1]
            adjacency[np.ix_(members, members)] = True
            np.fill_diagonal(adjacency, False)
        expected = oracle.clique_number(adjacency)
        for disturb in (None, split):
            check(adjacency, problem_of(adjacency, rule, resort=True), expected, disturb)


@pytest.mark.parametrize("size", BOUNDARIES)
@pytest.mark.parametrize("rule", ["PROPAGATION", "BBMC", "GREEDY_BOUND", "PIVOT"])
def test_empty_and_complete_graphs(size, rule):
    empty = np.zeros((size, size), dtype=bool)
    assert search_all(problem_of(empty, rule))[0] == min(size, 1)
    assert search_all(problem_of(oracle.complement(empty), rule))[0] == size


@pytest.mark.parametrize("rule", RULES)
@given(oracle.graphs(most=32), st.sampled_from([None, split, abandon]))
def test_every_rule_survives_a_split_after_every_node(rule, adjacency, disturb):
    check(adjacency, problem_of(adjacency, rule), oracle.clique_number(adjacency), disturb)


@given(oracle.graphs(most=75), st.booleans(), st.sampled_from([None, split, abandon]))
def test_propagation_and_safe_vertices(adjacency, reduce, disturb):
    problem = problem_of(adjacency, "PROPAGATION", reduce=reduce, resort=True)
    check(adjacency, problem, oracle.clique_number(adjacency), disturb)


@given(oracle.seeds, st.sampled_from([(100, 0.9), (140, 0.8), (200, 0.65), (330, 0.45)]))
def test_propagation_on_wide_graphs_agrees_with_plain_colouring(seed, shape):
    """Too hard for the oracle; bbmc, which it checks, shares none of the reasoning."""
    adjacency = oracle.random_adjacency(*shape, seed)
    expected = search_all(problem_of(adjacency, "BBMC"))[0]
    check(adjacency, problem_of(adjacency, "PROPAGATION", resort=True), expected)


@given(oracle.seeds)
def test_more_colour_classes_than_propagation_tracks(seed):
    random = np.random.default_rng(seed)
    hard = [oracle.random_adjacency(14, 0.6, random) for _ in range(3)]
    easy = [np.zeros((size, size), dtype=bool) for size in random.integers(1, 3, 66)]
    expected = sum(map(oracle.clique_number, hard)) + len(easy)
    adjacency = oracle.joined(*easy, *hard)
    check(adjacency, problem_of(adjacency, "PROPAGATION"), expected)


@given(oracle.seeds)
def test_graphs_with_as_many_classes_as_the_clique(seed):
    """Every node is tight: a better clique has to meet each class."""
    random = np.random.default_rng(seed)
    colours = np.arange(70) // 7
    adjacency = oracle.random_adjacency(70, random.uniform(0.5, 0.7), random)
    adjacency &= colours[:, None] != colours
    check(adjacency, problem_of(adjacency, "PROPAGATION"), oracle.clique_number(adjacency))


@given(oracle.graphs(most=45), oracle.seeds, st.sampled_from([None, split]))
def test_weight_splitting(adjacency, seed, disturb):
    random = np.random.default_rng(seed)
    weights = random.integers(1, random.choice([3, 200, 2**50]), len(adjacency))
    expected = oracle.heaviest_clique(adjacency, weights)
    problem = problem_of(adjacency, "WEIGHT_SPLITTING", weights=weights)
    for incumbent in {0, max(0, expected - 1)}:
        value, clique, _ = search_all(problem, incumbent, disturb)
        assert value == weights[clique].sum() == expected
        assert oracle.is_clique(adjacency, clique)


@pytest.mark.parametrize("size", [65, 129, 200, 300, 600, 1030])
def test_weight_splitting_at_every_width(size):
    adjacency = oracle.random_adjacency(size, 25 / size, size)
    weights = np.arange(size) % 200 + 1
    problem = problem_of(adjacency, "WEIGHT_SPLITTING", weights=weights)
    assert search_all(problem)[0] == oracle.heaviest_clique(adjacency, weights)


@pytest.mark.parametrize(("size", "density"), [(300, 0.2), (130, 0.45), (70, 0.65), (50, 0.85)])
def test_weight_splitting_in_each_densitys_own_order(size, density):
    for seed in range(8):
        random = np.random.default_rng(seed)
        adjacency = oracle.random_adjacency(size, density, random)
        weights = random.integers(1, [3, 30, 200, 2**53][seed % 4], size)
        expected = oracle.heaviest_clique(adjacency, weights)
        problem = problem_of(adjacency, "WEIGHT_SPLITTING", weights=weights, resort=True)
        for incumbent, disturb in ((0, None), (expected - 1, None), (expected - 1, split)):
            assert search_all(problem, incumbent, disturb)[0] == expected


@pytest.mark.parametrize("size", [1, 47, 48, 49, 64, 65, 96, 97, 128, 129, 192, 193, 256, 257])
@pytest.mark.parametrize("density", [0.3, 1.0])
def test_the_degeneracy_order_puts_a_vertex_of_least_degree_last(size, density):
    adjacency = oracle.random_adjacency(size, density, size)
    matrix, least = problem_of(adjacency, "BBMC").matrix, size // 5
    order, core = kernel.degeneracy_order(matrix), 0
    assert sorted(order) == list(range(size))
    for end in range(size, 0, -1):
        degrees = adjacency[np.ix_(order[:end], order[:end])].sum(axis=1)
        assert degrees[-1] == degrees.min()
        core = core or end * (degrees[-1] >= least)
    assert len(kernel.degeneracy_order(matrix, least)) == core


@pytest.mark.parametrize("seed", range(4))
def test_tabu_search_soon_finds_the_heaviest_clique_of_a_dense_graph(seed):
    adjacency, weights = oracle.random_adjacency(150, 0.9, seed), np.arange(150) * 4 % 200 + 1
    problem = problem_of(adjacency, "WEIGHT_SPLITTING", weights=weights, resort=True)
    value, _ = kernel.TabuSearch(problem.matrix, weights, seed).run(0, 20_000)
    assert search_all(problem, value - 1)[0] == value


@given(oracle.graphs(most=70), st.sampled_from([split, abandon]))
def test_splitting_neither_repeats_nor_loses_a_node(adjacency, disturb):
    problem, answer = problem_of(adjacency, "BBMC"), oracle.clique_number(adjacency)
    assert search_all(problem, answer, disturb)[2] == search_all(problem, answer)[2]


@pytest.mark.parametrize("size", BOUNDARIES)
def test_submatrices(size):
    adjacency = oracle.random_adjacency(size, 0.5, size)
    matrix = matrix_of(Graph.from_adjacency(adjacency), False)
    chosen = np.random.default_rng(size).permutation(size)[: size * 3 // 4]
    taken = as_booleans(kernel.submatrix(matrix, chosen), len(chosen))
    assert (taken == adjacency[np.ix_(chosen, chosen)]).all()
    assert (as_booleans(kernel.complement_of(matrix), size) == oracle.complement(adjacency)).all()


@given(oracle.graphs(most=40), oracle.seeds, st.booleans())
def test_tabu_search_finds_the_best_clique_of_a_small_graph(adjacency, seed, weighted):
    if not len(adjacency):
        adjacency = np.zeros((1, 1), dtype=bool)
    weights = np.random.default_rng(seed).integers(1, 50 if weighted else 2, len(adjacency))
    matrix = problem_of(adjacency, "BBMC").matrix
    value, clique = kernel.TabuSearch(matrix, weights if weighted else None, seed).run(0, 50_000)
    assert oracle.is_clique(adjacency, clique)
    assert value == weights[clique].sum() == oracle.heaviest_clique(adjacency, weights)


def test_a_broken_buffer_is_refused():
    search = kernel.Search(problem_of(np.zeros((3, 3), dtype=bool), "BBMC"), np.zeros(1, "i8"))
    with pytest.raises(ValueError, match="whole number"):
        search.add(subproblems.node([], [0, 1, 2], 3)[:-1])


@given(oracle.seeds)
def test_a_loaded_node_that_shrinks_is_re_encoded_safely(seed):
    """It has its own matrix from loading, and safe vertices then make a narrower one fit."""
    random = np.random.default_rng(seed)
    hard = oracle.random_adjacency(random.integers(70, 120), 0.5, random)
    adjacency = oracle.joined(hard, *[np.zeros((2, 2), dtype=bool)] * 40)
    values = np.array([oracle.clique_number(hard) + 40 - 3])
    search = kernel.Search(problem_of(adjacency, "PROPAGATION", reduce=True), values)
    search.add(subproblems.node([], random.permutation(len(adjacency)), 1000))
    while found := search.run(2**60):
        values[0] = found[1]
        assert oracle.is_clique(adjacency, found[2])
    assert values[0] == oracle.clique_number(hard) + 40


def test_a_partition_order_keeps_its_classes():
    """Twelve classes, one after another, bound the clique at the root."""
    classes = np.arange(12).repeat(9)
    adjacency = oracle.random_adjacency(108, 0.97, 1) & (classes[:, None] != classes)
    assert search_all(problem_of(adjacency, "PROPAGATION"), 12)[2] == 1
