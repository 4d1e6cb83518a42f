"""Independent answers, and the seeded graphs to ask about. Nothing here uses the solver."""

import itertools

import igraph
import networkx as nx
import numpy as np
from hypothesis import strategies as st

#: Turns off everything that could find the answer and so hide a wrong prune.
BARE = {"heuristic": "off", "reductions": "off", "symmetry": "off", "threads": 1}


def random_adjacency(size, density, seed):
    upper = np.triu(np.random.default_rng(seed).random((size, size)) < density, 1)
    return upper | upper.T


def complement(adjacency):
    return ~adjacency & ~np.eye(len(adjacency), dtype=bool)


def shuffled(adjacency, seed):
    order = np.random.default_rng(seed).permutation(len(adjacency))
    return adjacency[np.ix_(order, order)]


def joined(*components):
    """Every vertex adjacent to all those of the other co-components: the clique numbers add up."""
    whole = np.ones((sum(map(len, components)),) * 2, dtype=bool)
    at = 0
    for component in components:
        whole[at : at + len(component), at : at + len(component)] = component
        at += len(component)
    return whole


def _igraph(adjacency):
    return igraph.Graph(len(adjacency), np.argwhere(np.triu(adjacency)).tolist())


def clique_number(adjacency):
    if len(adjacency) <= 80 and adjacency.sum() > 0.6 * adjacency.size:
        return nx.max_weight_clique(nx.from_numpy_array(adjacency), weight=None)[1]
    return _igraph(adjacency).clique_number()


def heaviest_clique(adjacency, weights):
    graph = nx.from_numpy_array(adjacency)
    nx.set_node_attributes(graph, dict(enumerate(map(int, weights))), "mass")
    return nx.max_weight_clique(graph, weight="mass")[1]


def maximal_cliques(adjacency):
    return sorted(sorted(clique) for clique in _igraph(adjacency).maximal_cliques())


def all_cliques(adjacency):
    return sorted(sorted(clique) for clique in _igraph(adjacency).cliques())


def is_clique(adjacency, vertices):
    return all(adjacency[pair] for pair in itertools.combinations(vertices, 2))


def assert_optimal(result, adjacency, expected=None):
    expected = clique_number(adjacency) if expected is None else expected
    assert (result.status, result.size, result.upper_bound) == ("optimal", expected, expected)
    assert len(set(result.clique)) == expected
    assert is_clique(adjacency, result.clique)


seeds = st.integers(0, 2**32 - 1)


@st.composite
def graphs(draw, most=60):
    """Drawn through a seed, so that sizes and densities are spread evenly."""
    random = np.random.default_rng(draw(seeds))
    density = random.choice([0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95])
    return random_adjacency(int(random.integers(most + 1)), density, random)
