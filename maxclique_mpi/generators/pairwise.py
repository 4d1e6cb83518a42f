"""Build a graph by applying a rule to every pair of vertices."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory

# The time is quadratic even where the result is sparse enough to fit in memory.
MAX_VERTICES = 1 << 17
# Pairs tested at a time: enough to hide numpy's overhead, few enough to stay in cache.
BLOCK_PAIRS = 1 << 20
# Each end of an edge is a 32-bit number, held twice while the blocks are joined.
BYTES_PER_ARC = 8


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
        if start == 0:  # the families are regular or nearly so: the first rows tell the size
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
