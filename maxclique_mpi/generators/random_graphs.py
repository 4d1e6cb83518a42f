"""A seed fixes each of these random graphs."""

from math import comb, sqrt

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.generators.parameters import probability, whole_number
from maxclique_mpi.generators.stream import Stream
from maxclique_mpi.graph import MAX_VERTICES, Graph, require_room

# Memory peaks at these bytes a vertex and an edge, while edges are drawn and sorted into rows.
PEAK_BYTES = 40, 100


def gnp(n: int, p: float, seed: int = 0) -> Graph:
    """Draw G(n, p), in which each pair of vertices is an edge with probability p."""
    return planted(n, p, 0, seed)


def planted(n: int, p: float, k: int, seed: int = 0) -> Graph:
    """Draw G(n, p) of the same seed, and make k random vertices a clique."""
    n = whole_number("n", n, 0, MAX_VERTICES)
    p = probability("p", p)
    k = whole_number("k", k, 0, n)
    require_room(n, int(p * comb(n, 2)) + comb(k, 2), PEAK_BYTES)
    stream = Stream(seed)
    members = stream.permutation(n)[:k]
    pairs = stream.successes(comb(n, 2), p)
    row_starts = np.arange(n) * (np.arange(n) - 1) // 2  # It is the lower triangle.
    tails = np.searchsorted(row_starts, pairs, side="right") - 1
    first, second = np.triu_indices(k, 1)
    heads = np.concatenate([pairs - row_starts[tails], members[second]])
    return Graph.from_index_pairs(n, np.append(tails, members[first]), heads, range(1, n + 1))


def power_law(n: int, edges: int, clique: int, seed: int = 0) -> Graph:
    """Draw a Chung-Lu graph of degree exponent 2.5, and make `clique` random vertices a clique.

    It has exactly `edges` edges, those of the clique included.
    """
    n = whole_number("n", n, 0, MAX_VERTICES)
    clique = whole_number("clique", clique, 0, n)
    # Beyond half of all pairs no power law is left, and new edges get ever harder to draw.
    edges = whole_number("edges", edges, comb(clique, 2), max(comb(n, 2) // 2, comb(clique, 2)))
    require_room(n, edges, PEAK_BYTES)
    stream = Stream(seed)
    members = stream.permutation(n)[:clique]
    first, second = np.triu_indices(clique, 1)
    keys = _edge_keys(n, members[first], members[second])
    by_weight = stream.permutation(n)
    while missing := edges - len(keys):
        tails, heads = by_weight[_weight_ranks(stream, 2 * missing, n, edges)].reshape(2, -1)
        keys = _distinct(np.concatenate([keys, _edge_keys(n, tails, heads)]))
    return Graph.from_index_pairs(n, *np.divmod(keys, max(n, 1)), labels=range(1, n + 1))


def _weight_ranks(stream: Stream, count: int, n: int, edges: int) -> NDArray[np.int64]:
    """Draw from range(n), rank r in proportion to (r + shift) ** (-2 / 3), by cubing.

    The shift caps the expected degree at sqrt(2 * edges), where the Chung-Lu edge probability
    reaches 1. Without it the heaviest vertices form a large clique of their own.
    """
    ratio = 3 * n / sqrt(2 * edges)
    least = (1 + sqrt(4 * ratio - 3)) / (2 * (ratio - 1))
    roots = least + (1 - least) * stream.uniform(count)
    shift = least * least * least
    ranks = (roots * roots * roots - shift) * (n / (1 - shift))
    return np.minimum(ranks.astype(np.int64), n - 1)


def _edge_keys(n: int, tails: NDArray[np.int64], heads: NDArray[np.int64]) -> NDArray[np.int64]:
    """Number each pair that is not a loop, the same in both directions, and sort them."""
    return np.sort((np.minimum(tails, heads) * n + np.maximum(tails, heads))[tails != heads])


def _distinct(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    """Unlike np.unique, this is linear on two sorted runs, which the stable sort merges."""
    keys.sort(kind="stable")
    return keys[np.diff(keys, prepend=-1) != 0]


def unit_disk(side: int, squared_radius: int, filling: float = 0.8, seed: int = 0) -> Graph:
    """Join the sites of a square lattice that lie within a radius, as neutral atoms realise it.

    The vertices are the fraction `filling` of the sites, chosen and ordered at random.
    A squared radius of 2 joins the 8 nearest sites, and one of 9 those within distance 3.
    """
    side = whole_number("side", side, 1, 2**15)
    reach = min(side - 1, int(whole_number("squared_radius", squared_radius, 1) ** 0.5))
    count = round(probability("filling", filling) * side * side)
    require_room(side * side, 2 * count * reach * (reach + 1), PEAK_BYTES)
    rows, columns = np.divmod(Stream(seed).permutation(side * side)[:count], side)
    vertex_at = np.full((side + reach, side + reach), -1)  # A negative index finds the margin.
    vertex_at[rows, columns] = np.arange(count)
    steps = [
        (down, right)
        for down in range(reach + 1)
        for right in range(-reach, reach + 1)
        if (down, right) > (0, 0) and down * down + right * right <= squared_radius
    ]
    heads = np.array([vertex_at[rows + down, columns + right] for down, right in steps], np.int64)
    heads = heads.reshape(len(steps), count)
    tails = np.nonzero(heads >= 0)[1]
    return Graph.from_index_pairs(count, tails, heads[heads >= 0], range(1, count + 1))
