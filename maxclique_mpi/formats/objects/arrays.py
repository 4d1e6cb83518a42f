"""In a matrix in memory, every entry that is not 0, or that meets a rule, is an edge."""

import sys
import warnings
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.request import COMPLETE_MATRIX, Rule, is_complete
from maxclique_mpi.graph import Graph, require_room
from maxclique_mpi.memory import require_memory


def _check(shape: tuple[int, ...], entries: NDArray[Any], rule: Rule | None) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"an adjacency matrix must be square, not of shape {shape}; "
            "for pairs use Graph.from_edges"
        )
    if entries.dtype.kind not in "biufc":
        raise InputError(f"an adjacency matrix must hold numbers, not {entries.dtype}")
    if rule and entries.dtype.kind == "c":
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
    matrix: NDArray[Any], rule: Rule | None, labels: Sequence[Hashable] | None = None
) -> Graph:
    _check(matrix.shape, matrix, rule)
    matrix = np.asarray(matrix)
    if not rule and matrix.dtype.kind in "fc" and not np.isfinite(matrix).all():
        matrix = matrix.copy()
        np.fill_diagonal(matrix, 0)
        _require_finite(matrix)
    if rule:  # The diagonal of similarities or distances holds no loops.
        return replace(Graph.from_adjacency(rule.keeps_entries(matrix), labels), notes=())
    graph = Graph.from_adjacency(matrix, labels)
    _warn_if_complete(graph, matrix)
    return graph


def from_sparse(matrix: Any, rule: Rule | None) -> Graph:
    require_room(matrix.shape[0], 0)
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    _check(matrix.shape, entries.data, rule)
    count = matrix.shape[0]
    if rule and rule.keeps_zero:  # The zeros that are not stored meet it too.
        if rule.at_most is not None:
            raise InputError(
                "an entry that a sparse matrix does not store could be a distance of 0 or a far "
                "pair; give a dense matrix, or a table of the pairs and their distances"
            )
        require_memory(10 * count**2, f"a threshold that keeps 0, on {count:,} sparse rows,")
        return from_dense(entries.toarray(), rule)
    if rule:
        is_edge = rule.keeps(entries.data) & (entries.row != entries.col)
        return Graph.from_index_pairs(count, entries.row[is_edge], entries.col[is_edge])
    _require_finite(entries.data)
    graph = Graph.from_index_pairs(count, *entries.nonzero())
    _warn_if_complete(graph, entries.data)
    return graph
