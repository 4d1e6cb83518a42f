"""Convert between graphs, bit matrices and numpy."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Matrix

# Presolve holds a matrix, its reordered copy and sometimes the complement.
MATRIX_COPIES = 4
SECONDS_PER_WORD = 3e-10


def induced_graph(graph: Graph, vertices: ArrayLike) -> Graph:
    offsets, neighbours = sparse.induced_rows(graph.offsets, graph.neighbours, vertices)
    return Graph(offsets, neighbours, range(len(offsets) - 1))


def matrix_of(graph: Graph, complement: bool, vertices: ArrayLike | None = None) -> Matrix:
    """Make the matrix that the search works on, of all the vertices or of some in their order."""
    if vertices is not None:
        graph = induced_graph(graph, vertices)
    size = graph.vertex_count
    what = "the complement" if complement else "a matrix"
    require_memory(MATRIX_COPIES * size * size // 8, f"searching {what} of {size:,} vertices")
    return kernel.matrix_from_rows(graph.offsets, graph.neighbours, complement)


def graph_of(matrix: Matrix) -> Graph:
    return Graph(*kernel.rows_from_matrix(matrix), range(len(matrix)))


def as_booleans(rows: Matrix, vertex_count: int) -> NDArray[np.bool_]:
    as_bytes = rows.astype("<u8", copy=False).view(np.uint8)
    return np.unpackbits(as_bytes, axis=-1, count=vertex_count, bitorder="little").view(bool)


def density_of(matrix: Matrix) -> float:
    size = len(matrix)
    return int(kernel.degrees_of(matrix).sum()) / max(1, size * (size - 1))


def edge_scan_seconds(matrix: Matrix) -> float:
    """Estimate how long it takes to intersect the rows of every edge's ends."""
    return int(kernel.degrees_of(matrix).sum()) / 2 * (matrix.shape[1] + 8) * SECONDS_PER_WORD


def colouring_bound(matrix: Matrix, weights: NDArray[np.int64] | None) -> int:
    """A clique has at most one vertex of each colour."""
    if weights is None:
        return colour_count(matrix)
    heaviest = np.zeros(len(matrix), dtype=np.int64)
    np.maximum.at(heaviest, kernel.greedy_colours(matrix), weights)
    return int(heaviest.sum())


def colour_count(matrix: Matrix) -> int:
    return int(kernel.greedy_colours(matrix).max(initial=-1)) + 1
