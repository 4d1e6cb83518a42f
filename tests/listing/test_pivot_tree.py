"""The pivot tree by itself: paused after a few nodes, split, and taken up by other searches."""

import math
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import oracle
import pytest

from maxclique_core.graphs import sparse
from maxclique_core.listing.cliques import Checker, as_labels
from maxclique_mpi import Graph
from maxclique_mpi.engines.pivot_tree.search import PivotSearch
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.goal import Goal, Kind
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.run.counts import counts_of_components, largest_size, product_of, wanted_counts

FORMS = ["matrix", "rows", "conflicts"]


def problem_of(adjacency, form, goal):
    size = len(adjacency)
    problem = Problem(size, "", goal=goal, component_ends=[size], first_values=[goal.cutoff])
    graph = Graph.from_adjacency(oracle.complement(adjacency) if form == "conflicts" else adjacency)
    if form == "matrix":
        problem = replace(problem, matrix=matrix_of(graph, False))
    else:
        rows = sparse.induced_rows(graph.offsets, graph.neighbours, range(size), not goal.maximal)
        problem = replace(problem, offsets=rows[0], neighbours=rows[1])
        problem = replace(problem, lists_conflicts=form == "conflicts")
    if form == "rows":
        return problem, subproblems.roots(size, size)
    return problem, subproblems.node([], range(size), size)


def searched(adjacency, form, goal, random, longest_slice):
    """The counts by size, and the listed cliques."""
    problem, start = problem_of(adjacency, form, goal)
    searches = [PivotSearch(problem, np.array([goal.cutoff])) for _ in range(2)]
    searches[0].add(start)
    while not all(search.idle for search in searches):
        one, other = searches if random.random() < 0.5 else searches[::-1]
        one.run(int(random.integers(longest_slice)))
        other.add(one.split() if random.random() < 0.8 else one.abandon())
    tallies, cliques = Counter(), []
    for search in searches:
        for *key, leaves in search.tallies().reshape(-1, 4).tolist():
            tallies[tuple(key)] += leaves
        cliques += map(sorted, as_labels(search.take_cliques(), list(range(len(adjacency)))))
    assert sum(search.weight_done for search in searches) == pytest.approx(1)
    product = product_of(counts_of_components(problem, tallies), largest_size(problem))
    return wanted_counts(problem, product), sorted(cliques)


def graph_with_dense_spot(random):
    """Of any width, with cliques large enough for the colouring to prune."""
    size = int(random.choice([20, 70, 140, 200, 270, 600]))
    adjacency = oracle.random_adjacency(size, random.uniform(2, 10) / size**0.9, random)
    spot = random.choice(size, 18, replace=False)
    adjacency[np.ix_(spot, spot)] = oracle.random_adjacency(18, random.uniform(0.5, 0.9), random)
    hub = random.integers(size)
    adjacency[hub] = adjacency[:, hub] = np.arange(size) != hub
    return adjacency


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(4))
def test_against_networkx(seed, form, instruction_set):
    random = np.random.default_rng([seed, len(form), len(instruction_set)])
    adjacency = graph_with_dense_spot(random)
    graph = nx.from_numpy_array(adjacency)
    every = Counter(map(len, nx.enumerate_all_cliques(graph)))
    least = int(random.choice([1, random.integers(1, max(every) + 1)]))
    sizes = range(least, least + random.integers(1, 12))
    slices = int(random.choice([20, 2000]))

    counts, _ = searched(
        adjacency, form, Goal(Kind.COUNT, least - 1, False, sizes[-1]), random, slices
    )
    assert counts == {size: count for size, count in every.items() if size in sizes}
    maximal = sorted(sorted(clique) for clique in nx.find_cliques(graph) if len(clique) in sizes)
    listed = searched(adjacency, form, Goal(Kind.LIST, least - 1, True, sizes[-1]), random, slices)
    assert listed == (Counter(map(len, maximal)), maximal)


@pytest.mark.parametrize("seed", range(6))
def test_bounds_keep_the_largest_cliques_of_dense_graphs(seed, instruction_set):
    random = np.random.default_rng(seed)
    adjacency = oracle.random_adjacency(36, random.uniform(0.7, 0.9), random)
    maximal = oracle.maximal_cliques(adjacency)
    size = max(map(len, maximal))
    largest = [clique for clique in maximal if len(clique) == size]
    nearly = {tuple(clique) for clique in maximal if len(clique) == size - 1}
    nearly |= {(*clique[:i], *clique[i + 1 :]) for clique in largest for i in range(size)}
    counts, _ = searched(adjacency, "matrix", Goal(Kind.COUNT, size - 2), random, 100)
    assert counts == {size - 1: len(nearly), size: len(largest)}
    assert searched(adjacency, "matrix", Goal(Kind.LIST, size - 1, True), random, 100)[1] == largest


def test_a_tree_deeper_than_the_stack():
    """In a threshold graph, each level of the tree takes only a vertex or two."""
    size = 700
    later = np.maximum.outer(np.arange(size), np.arange(size))
    adjacency = (later % 2 == 1) & ~np.eye(size, dtype=bool)
    odd_after = [(size - vertex) // 2 for vertex in range(size)]
    counts, _ = searched(adjacency, "matrix", Goal(Kind.COUNT, 0), np.random.default_rng(0), 10**6)
    assert counts[9] == sum(math.comb(odd, 8) for odd in odd_after)
    _, listed = searched(
        adjacency, "matrix", Goal(Kind.LIST, 0, True), np.random.default_rng(0), 10**6
    )
    assert listed == [[even, *range(even + 1, size, 2)] for even in range(0, size, 2)]


@pytest.mark.parametrize(
    ("complement", "fixed", "good", "bad"),
    [
        (False, [], [0, 1], [0, 2]),
        (False, [], [0, 1], [0, 0]),
        (False, [2], [1], [0]),
        (True, [], [0, 2], [0, 1]),
        (True, [0, 2, 4], [6], [5]),
        (True, [0, 2, 4], [6], [2]),
    ],
)
def test_the_check_finds_a_wrong_clique_after_a_right_one(complement, fixed, good, bad):
    path = Graph.from_edges(nx.path_graph(8).edges)
    checker = Checker(path.offsets, path.neighbours, complement, np.arange(8, dtype="i4"), fixed)
    cliques, _, _ = checker.sorted_cliques(np.array([len(good), *good[::-1]]))
    assert cliques[1:].tolist() == sorted(fixed + good)
    with pytest.raises(ValueError, match="clash"):
        checker.sorted_cliques(np.array([len(good), *good, len(bad), *bad]))
