import random
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

from maxclique_mpi import generators
from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.presolve import special_classes
from maxclique_mpi.presolve.special_classes import _proves_maximum, solve_special


def is_forest(network):
    return not network or nx.is_forest(network)


MEMBERSHIP = {
    "forest": is_forest,
    "bipartite": nx.is_bipartite,
    "chordal": nx.is_chordal,
    "complement of a forest": lambda network: is_forest(nx.complement(network)),
    "complement of a bipartite graph": lambda network: nx.is_bipartite(nx.complement(network)),
    "complement of a chordal graph": lambda network: nx.is_chordal(nx.complement(network)),
}


def to_graph(network):
    return Graph.from_adjacency(nx.to_numpy_array(network, range(len(network)), dtype=bool))


def check(network):
    """Both questions get the first class that holds, and networkx's size."""
    graph = to_graph(network)
    method = next((name for name, holds in MEMBERSHIP.items() if holds(network)), None)
    for complement, searched in ((False, network), (True, nx.complement(network))):
        solution = solve_special(graph, complement)
        assert (solution and solution.method) == method, list(network.edges)
        if solution:
            assert graph.first_violation(solution.vertices, complement) is None
            assert len(solution.vertices) == nx.max_weight_clique(searched, None)[1]


def forest(rng, n):
    return [(v, rng.randrange(v)) for v in range(1, n) if rng.random() < 0.9]


def bipartite(rng, n):
    cut, density = rng.randrange(n), rng.random() ** 2
    return [(u, v) for u in range(cut) for v in range(cut, n) if rng.random() < density]


def chordal(rng, n):
    """Each new vertex joins part of a clique."""
    cliques, edges, share = [[]], [], rng.uniform(0.6, 1)
    for v in range(n):
        joined = [u for u in rng.choice(cliques[-5:]) if rng.random() < share]
        edges += [(u, v) for u in joined]
        cliques.append([*joined, v])
    return edges


def split(rng, n):
    cut, density = rng.randrange(n), rng.random()
    return [
        (u, v) for v in range(n) for u in range(min(v, cut)) if v < cut or rng.random() < density
    ]


def cycle(rng, n):
    return [(v, (v + 1) % n) for v in range(n)]


def test_every_graph_of_up_to_seven_vertices():
    for network in nx.graph_atlas_g():
        check(network)


@pytest.mark.parametrize("flipped_pairs", [0, 1, 2])
@pytest.mark.parametrize("family", [forest, bipartite, chordal, split, cycle])
def test_members_near_misses_and_their_complements(family, flipped_pairs):
    for seed in range(12):
        rng = random.Random(seed * 3 + flipped_pairs)
        n = rng.randrange(8, 40)
        names = rng.sample(range(n), n)
        network = nx.empty_graph(n)
        network.add_edges_from((names[u], names[v]) for u, v in family(rng, n))
        for _ in range(flipped_pairs):
            pair = rng.sample(range(n), 2)
            (network.remove_edge if network.has_edge(*pair) else network.add_edge)(*pair)
        check(network)
        check(nx.complement(network))


@pytest.mark.parametrize("family", [forest, bipartite, chordal, split])
def test_long_dense_rows_agree_with_sparse_ones(family):
    n = 300
    graph = Graph.from_index_pairs(n, *zip(*family(random.Random(1), n), strict=True))
    opposite = Graph.from_adjacency(np.array([~np.isin(range(n), graph.row(v)) for v in range(n)]))
    for complement in (False, True):
        vertices = solve_special(opposite, not complement).vertices
        assert graph.first_violation(vertices, complement) is None
        assert len(vertices) == len(solve_special(graph, complement).vertices)


LARGE = 100_000
ALL = np.arange(LARGE)


@pytest.mark.timeout(20)
@pytest.mark.parametrize(
    ("tails", "heads", "method", "clique", "independent"),
    [
        (ALL[1:], ALL[:-1], "forest", 2, LARGE // 2),
        (ALL, ALL * 0, "forest", 2, LARGE - 1),
        (ALL, np.roll(ALL, 1), "bipartite", 2, LARGE // 2),
        (np.r_[ALL[1:], ALL[2:]], np.r_[ALL[:-1], ALL[:-2]], "chordal", 3, LARGE // 3 + 1),
        (
            np.r_[ALL, ALL[3:], ALL[3:]],
            np.r_[ALL * 0, ALL[3:] * 0 + 1, ALL[3:] * 0 + 2],
            "complement of a chordal graph",
            3,
            LARGE - 3,
        ),
    ],
    ids=["path", "star", "even cycle", "squared path", "three hubs"],
)
def test_large_sparse_graphs_need_no_complement(tails, heads, method, clique, independent):
    names = np.random.default_rng(0).permutation(LARGE)
    graph = Graph.from_index_pairs(LARGE, names[tails], names[heads])
    for complement, size in ((False, clique), (True, independent)):
        solution = solve_special(graph, complement)
        assert (solution.method, len(solution.vertices)) == (method, size)


@pytest.mark.parametrize("density", [0.02, 0.5, 0.98])
def test_random_graphs_are_rejected(density):
    assert solve_special(generators.gnp(300, density), False) is None


def test_a_wrong_answer_fails_its_certificate(monkeypatch):
    def no_matching(offsets, neighbours, left):
        return np.full(len(left), -1, dtype=np.int32), left

    monkeypatch.setattr(special_classes, "maximum_matching", no_matching)
    with pytest.raises(SolverError, match="certificate"):
        solve_special(to_graph(nx.cycle_graph(6)), True)


@pytest.mark.parametrize(
    ("clique", "colours", "in_graph", "in_complement"),
    [
        ([0, 1], [0, 1, 0], True, False),
        ([0, 1], [0, 0, 1], False, False),
        ([0, 1], [0, 1, 2], False, False),
        ([0, 1], [0, 1, -1], False, False),
        ([0, 2], [0, 0, 1], False, True),
        ([0, 2], [0, 1, 0], False, False),
        ([0], [0, 0, 0], False, False),
    ],
)
def test_the_certificate_check(clique, colours, in_graph, in_complement):
    path = to_graph(nx.path_graph(3))
    certificate = np.isin(range(3), clique), np.array(colours, dtype=np.int32)
    assert _proves_maximum(path, False, *certificate) == in_graph
    assert _proves_maximum(path, True, *certificate) == in_complement


def test_presolving_loads_no_optional_library():
    code = (
        "import sys, maxclique_mpi.presolve.special_classes, maxclique_mpi.presolve.theta;"
        "print({'scipy', 'scs'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
