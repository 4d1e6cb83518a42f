"""The writers take a graph's edges a block at a time, so that memory stays bounded."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.graph import Graph

BLOCK_ENTRIES = 1 << 18


def edge_blocks(graph: Graph, larger_first: bool = False) -> Iterator[NDArray[np.int64]]:
    """Yield each edge once, as rows of two vertices, in sorted order."""
    for start in range(0, len(graph.neighbours), BLOCK_ENTRIES):
        heads = graph.neighbours[start : start + BLOCK_ENTRIES]
        tails = np.searchsorted(graph.offsets, np.arange(start, start + len(heads)), "right") - 1
        yield np.column_stack([tails, heads])[(tails > heads) == larger_first]


def edge_lines(
    graph: Graph, template: bytes, larger_first: bool = False, first: int = 1
) -> Iterator[bytes]:
    """Fill `template` in for each edge, with vertices counted from `first`."""
    for block in edge_blocks(graph, larger_first):
        yield template * len(block) % tuple((block + first).ravel().tolist())


def number_line(numbers: Iterable[int | str]) -> bytes:
    return " ".join(map(str, numbers)).encode() + b"\n"


def dense_row(graph: Graph, vertex: int) -> NDArray[np.uint8]:
    row = np.zeros(graph.vertex_count, np.uint8)
    row[graph.row(vertex)] = 1
    return row
