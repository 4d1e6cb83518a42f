"""--distinct, against orbits that are worked out from every automorphism."""

import igraph
import networkx as nx
import numpy as np
import pytest

from maxclique_mpi import InputError, generators, solve
from maxclique_mpi.presolve import tuning


def symmetric_graph(random):
    """It is a circulant or two copies of a graph, perhaps with twins or a stray vertex."""
    if random.random() < 0.5:
        size = int(random.integers(5, 12))
        graph = nx.circulant_graph(size, random.integers(1, size, 2).tolist())
    else:
        half = nx.gnp_random_graph(int(random.integers(2, 5)), 0.6, int(random.integers(999)))
        graph = nx.convert_node_labels_to_integers(nx.cartesian_product(half, nx.path_graph(2)))
    if random.random() < 0.4:
        graph.add_edges_from([(len(graph), vertex) for vertex in graph[0]])
    return nx.to_numpy_array(graph, nodelist=random.permutation(len(graph)), dtype=bool)


def classes_by_brute_force(adjacency, weights, required):
    graph = nx.from_numpy_array(adjacency)
    cliques = [frozenset(c) for c in nx.enumerate_all_cliques(graph) if set(required) <= set(c)]
    best = max(weights[list(clique)].sum() for clique in cliques)
    colours = (2 * weights + np.isin(np.arange(len(weights)), required)).tolist()
    group = igraph.Graph(len(weights), list(graph.edges)).get_automorphisms_vf2(color=colours)
    optima = (clique for clique in cliques if weights[list(clique)].sum() == best)
    return {frozenset(frozenset(image[v] for v in c) for image in group) for c in optima}


@pytest.mark.parametrize("branches_always", [False, True])
def test_classes_and_sizes_are_the_oracles(branches_always, monkeypatch):
    if branches_always:
        monkeypatch.setattr(tuning, "SMALLEST_GROUP", 2)
        monkeypatch.setattr(tuning, "FEW_CLIQUES", 0)
    branched = 0
    for seed in range(150):
        adjacency = symmetric_graph(random := np.random.default_rng(seed))
        weights = random.choice([0, 1, 2, 2, 2, 2, 2, 2], len(adjacency)) if seed % 3 == 0 else None
        required, complement = [0] * (seed % 5 == 0), bool(seed % 2)
        searched = ~adjacency & ~np.eye(len(adjacency), dtype=bool) if complement else adjacency
        worth = np.ones(len(adjacency), int) if weights is None else weights
        wanted = classes_by_brute_force(searched, worth, required)
        options = {"weights": weights, "containing": required, "complement": complement}
        result = solve(adjacency, all=True, distinct=True, simulate=1 + seed % 3, **options)
        found = [next(c for c in wanted if frozenset(clique) in c) for clique in result.cliques]
        assert (len(found), set(found)) == (len(wanted), wanted), seed
        assert result.class_sizes == list(map(len, found))
        assert solve(adjacency, count=True, distinct=True, **options).count == len(wanted)
        branched += "symmetry" in result.method
    assert branched > (80 if branches_always else 10)


def test_the_classical_counts():
    assert solve(generators.hamming(7, 3), count=True, distinct=True).class_sizes == [240]
    assert solve(generators.design(2, 9, 3), count=True, distinct=True).class_sizes == [840]


def test_a_stopped_count_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_CLASS_NODES", 3)
    options = {"count": True, "distinct": True}
    graph = nx.complement(nx.strong_product(nx.path_graph(6), nx.path_graph(6)))
    whole, legs = solve(graph, threads=1, **options), []
    options |= {"checkpoint": tmp_path / "run", "cost_model": "nodes", "node_seconds": 1e-4}
    while not legs or legs[-1].status != "optimal":
        limit, ranks = 0.05 * 1.3 ** len(legs), 1 + len(legs) % 3
        legs.append(solve(graph, time_limit=limit, simulate=ranks, **options))
    assert any(0 < leg.count < whole.count for leg in legs)
    assert sorted(legs[-1].class_sizes) == sorted(whole.class_sizes)
    assert sum(whole.class_sizes) == solve(graph, count=True).count


def test_a_limit_counts_classes():
    graph = nx.complement(nx.strong_product(nx.path_graph(4), nx.path_graph(4)))
    result = solve(graph, all=True, distinct=True, limit=3)
    assert (result.status, len(result.cliques), len(result.class_sizes)) == ("found", 3, 3)


@pytest.mark.parametrize(
    "options, cause",
    [({}, "only with --all or --count"), ({"all": True, "maximal": True}, "cannot be combined")],
)
def test_refusals(options, cause):
    with pytest.raises(InputError, match=cause):
        solve([(0, 1)], distinct=True, **options)
