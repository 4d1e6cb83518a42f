"""The greedy independent set and the clique cover, which bracket the answer in linear time."""

import numpy as np
import pytest
from oracle import complement, heaviest_clique, random_adjacency

from maxclique_core.bounds.clique_cover import cover_bound
from maxclique_core.heuristics.annealing import greedy_independent_set
from maxclique_mpi.graph import Graph


@pytest.mark.parametrize("heaviest", [None, 5, 2**55])
def test_the_set_and_the_cover_bracket_the_answer(heaviest):
    for seed in range(120):
        random = np.random.default_rng(seed)
        size = seed % 24
        conflicts = random_adjacency(size, random.choice([0.05, 0.15, 0.4, 0.9]), seed)
        weights = heaviest and random.integers(1, heaviest, size)
        counted = np.ones(size, dtype=int) if weights is None else weights
        graph = Graph.from_adjacency(conflicts)
        members = greedy_independent_set(graph.offsets, graph.neighbours, weights)
        blocked = conflicts[members].any(axis=0)
        assert np.flatnonzero(~blocked).tolist() == members.tolist()
        bound = cover_bound(graph.offsets, graph.neighbours, weights)
        assert heaviest_clique(complement(conflicts), counted) <= bound <= counted.sum()


def test_they_meet_on_a_forest():
    random = np.random.default_rng(0)
    names = random.permutation(3000)
    parents = random.integers(np.arange(1, 3000))
    graph = Graph.from_index_pairs(3000, names[1:], names[parents])
    rows = graph.offsets, graph.neighbours
    assert len(greedy_independent_set(*rows)) == cover_bound(*rows)


@pytest.mark.parametrize("size", [10, 400])  # the larger one runs out of effort for splitting
def test_they_meet_on_a_weighted_clique(size):
    graph = Graph.from_adjacency(complement(np.zeros((size, size), dtype=bool)))
    weights = 2 ** np.random.default_rng(0).permutation(size).clip(0, 9) + np.arange(size) % 97
    weights[3] = 5000
    assert cover_bound(graph.offsets, graph.neighbours, weights) == 5000
    assert greedy_independent_set(graph.offsets, graph.neighbours, weights).tolist() == [3]
