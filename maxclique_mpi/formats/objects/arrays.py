"""Matrices in memory: every entry that is not 0, or that meets a threshold, is an edge."""

import sys
import warnings
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.rules import COMPLETE_MATRIX, is_complete
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory


def _check(shape: tuple[int, ...], entries: NDArray[Any], threshold: float | None) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"an adjacency matrix must be square, not of shape {shape}; "
            "for pairs use Graph.from_edges"
        )
    if entries.dtype.kind not in "biufc":
        raise InputError(f"an adjacency matrix must hold numbers, not {entries.dtype}")
    if threshold is not None and entries.dtype.kind == "c":
        raise InputError("a threshold needs real entries, not complex ones")


def _require_finite(entries: NDArray[Any]) -> None:
    if entries.dtype.kind in "fc" and not np.isfinite(entries).all():
        raise InputError("the adjacency matrix holds NaN or infinity; use 0 for no edge")


def _warn_if_complete(graph: Graph, entries: NDArray[Any]) -> None:
    if is_complete(graph) and not ((entries == 0) | (entries == 1)).all():
        # The warning is to name the caller's own line.
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals["__name__"].startswith("maxclique_mpi"):
            frame, level = frame.f_back, level + 1
        warnings.warn(COMPLETE_MATRIX.format(option="threshold="), stacklevel=level)


def from_dense(
    matrix: NDArray[Any], threshold: float | None, labels: Sequence[Hashable] | None = None
) -> Graph:
    _check(matrix.shape, matrix, threshold)
    if threshold is not None:  # NaN is not at least anything
        return Graph.from_adjacency(matrix >= threshold, labels)
    if matrix.dtype.kind in "fc" and not np.isfinite(matrix).all():
        _require_finite(np.asarray(matrix)[~np.eye(len(matrix), dtype=bool)])
    graph = Graph.from_adjacency(matrix, labels)
    _warn_if_complete(graph, matrix)
    return graph


def from_sparse(matrix: Any, threshold: float | None) -> Graph:
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    _check(matrix.shape, entries.data, threshold)
    count = matrix.shape[0]
    if threshold is not None and threshold <= 0:  # the zeros that are not stored meet it too
        require_memory(10 * count**2, f"a threshold of {threshold:g} on {count:,} sparse rows")
        return from_dense(entries.toarray(), threshold)
    if threshold is not None:
        is_edge = entries.data >= threshold
        return Graph.from_index_pairs(count, entries.row[is_edge], entries.col[is_edge])
    _require_finite(entries.data)
    graph = Graph.from_index_pairs(count, *entries.nonzero())
    _warn_if_complete(graph, entries.data)
    return graph
