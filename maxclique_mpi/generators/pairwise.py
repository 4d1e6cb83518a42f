"""These graphs come from a rule that is applied to every pair of vertices.

The plainest are the joins of n copies of a small graph, with exponentially many maximal cliques.
"""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.generators.parameters import whole_number
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory

# The time is quadratic even where the result is sparse enough to fit in memory.
MAX_VERTICES = 1 << 17
# This many pairs at a time are enough to hide numpy's overhead, and few enough to stay in cache.
BLOCK_PAIRS = 1 << 20
# Each end of an edge is a 32-bit number, held twice while the blocks are joined.
BYTES_PER_ARC = 8
Places = NDArray[np.int64]


def require_vertices(count: int) -> int:
    """Refuse a graph of too many vertices, before anything is allocated for them."""
    if count > MAX_VERTICES:
        raise InputError(f"the graph would have over {MAX_VERTICES:,} vertices, its family's limit")
    return count


def graph_from_rule(
    labels: Sequence[Hashable], adjacency_rows: Callable[[slice], NDArray[np.bool_]]
) -> Graph:
    """`adjacency_rows` gives those rows of a symmetric matrix, whose diagonal is ignored."""
    count = len(labels)
    step = max(1, BLOCK_PAIRS // max(count, 1))
    offsets = np.zeros(count + 1, dtype=np.int64)
    columns = np.arange(count, dtype=np.int32)
    blocks = [columns[:0]]
    for start in range(0, count, step):
        stop = min(start + step, count)
        adjacent = adjacency_rows(slice(start, stop))
        np.fill_diagonal(adjacent[:, start:], False)
        offsets[start + 1 : stop + 1] = offsets[start] + adjacent.sum(axis=1).cumsum()
        if start == 0:  # The families are regular or nearly so: the first rows tell the size.
            require_memory(BYTES_PER_ARC * int(offsets[stop]) * count // stop, "this graph")
        blocks.append(np.broadcast_to(columns, adjacent.shape)[adjacent])
    return Graph(offsets, np.concatenate(blocks), labels)


def overlap_graph(
    labels: Sequence[Hashable], sets: Sequence[Sequence[int]], universe: int, most_shared: int
) -> Graph:
    """Join two subsets of range(universe) when they share at most `most_shared` elements."""
    # Floats reach the fast matrix product, and are exact on counts this small.
    incidence = np.zeros((len(sets), universe), dtype=np.float32)
    for row, elements in zip(incidence, sets, strict=True):
        row[list(elements)] = 1
    return graph_from_rule(labels, lambda rows: incidence[rows] @ incidence.T <= most_shared)


def _join(copies: int, size: int, adjacent: Callable[[Places, Places], NDArray[np.bool_]]) -> Graph:
    """Different copies are fully joined; `adjacent` decides for two places of the same copy."""
    count = require_vertices(whole_number("n", copies, 1) * size)
    copy, place = np.divmod(np.arange(count), size)
    return graph_from_rule(
        range(1, count + 1),
        lambda rows: (copy[rows, None] != copy) | adjacent(place[rows, None], place),
    )


def felt(n: int) -> Graph:
    """Join n 5-cycles, which gives 5^n maximal cliques of 2n vertices each."""
    return _join(n, 5, lambda u, v: (v == (u + 1) % 5) | (v == (u - 1) % 5))


def moon_moser(n: int) -> Graph:
    """Join n triples without edges, which gives 3^n maximal cliques of n vertices each."""
    return _join(n, 3, np.equal)


def tarjan(m: int, n: int) -> Graph:
    """Join n pairs of m-cliques, which gives 2^n maximal cliques of mn vertices each."""
    m = whole_number("m", m, 1)
    return _join(n, 2 * m, lambda u, v: (u < m) == (v < m))
