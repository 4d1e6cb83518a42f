import math
from collections import Counter

import answer_cases
import networkx as nx
import numpy as np
import oracle
import pytest

from maxclique_mpi import Graph, InputError, solve
from maxclique_mpi.run import counts

COUNT = {"count": True, "per_vertex": True, "threads": 1}


def paths_of_three(number):
    middles = np.arange(1, 3 * number, 3)
    return Graph.from_index_pairs(3 * number, [*middles, *middles], [*middles - 1, *middles + 1])


def test_counts_beyond_64_bits():
    result = solve(paths_of_three(60), complement=True, min_size=1, **COUNT)
    assert list(result.per_vertex.values()) == [2 * 5**59, 5**59, 2 * 5**59] * 60
    result = solve(nx.complete_graph(200), min_size=90, max_size=90, **COUNT)
    assert set(result.per_vertex.values()) == {math.comb(199, 89)}
    result = solve(nx.disjoint_union_all([nx.cycle_graph(5)] * 40), complement=True, **COUNT)
    assert set(result.per_vertex.values()) == {2 * 5**39}


@pytest.mark.parametrize(("size", "edges"), [(2500, 15000), (300, 6000)])
def test_triangles_and_maximal_cliques_of_wider_graphs(size, edges):
    graph = nx.gnm_random_graph(size, edges, 1)
    assert solve(graph, min_size=3, max_size=3, **COUNT).per_vertex == nx.triangles(graph)
    for options in ({"min_size": 2}, {"maximal": True}):
        cliques = nx.find_cliques if "maximal" in options else nx.enumerate_all_cliques
        expected = Counter(
            v for c in cliques(graph) if len(c) >= options.get("min_size", 1) for v in c
        )
        assert Counter(solve(graph, **options, **COUNT).per_vertex) == expected


@pytest.mark.parametrize("question", [{"min_size": 3}, {"maximal": True}, {}])
def test_a_resumed_count(tmp_path, question):
    adjacency = oracle.random_adjacency(45, 0.5, 2)
    expected = Counter(v for c in answer_cases.counted_cliques(adjacency, **question) for v in c)
    options = {"checkpoint": tmp_path / "saved", "simulate": 3, "cost_model": "nodes", **question}
    options |= {"node_seconds": 1e-3, **oracle.BARE, **COUNT}
    stops = 0
    while (result := solve(adjacency, time_limit=0.012, **options)).status != "optimal":
        stops += result.per_vertex is not None
        assert Counter(result.per_vertex) <= expected
    assert stops
    assert Counter(result.per_vertex) == expected
    with pytest.raises(InputError, match="made with --per-vertex, but this run is without"):
        solve(adjacency, **options | {"per_vertex": False})


@pytest.mark.parametrize("looks", [0, 150, 1000, 2100])
def test_the_last_product_obeys_the_deadline(monkeypatch, looks):
    """The time runs out at a given look, after a search that was complete."""
    real, taken = counts.Allowance.expired, []

    def expired(self):
        if len(taken) == looks:
            self._deadline.clock._started -= 1000
        taken.append(None)
        return real(self)

    monkeypatch.setattr(counts, "GRACE_SECONDS", -1)
    monkeypatch.setattr(counts.Allowance, "expired", expired)
    result = solve(paths_of_three(300), complement=True, min_size=1, time_limit=500, **COUNT)
    assert (result.status, result.counts) == ("time_limit", None)
    assert result.count <= 5**300 - 1
    assert sum(result.per_vertex.values()) < 300 * 5**300
    assert len(taken) < looks + 400  # each co-component that is left takes one look
