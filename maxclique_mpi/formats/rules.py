"""Edge weights matter in one way: a threshold keeps the edges of at least that weight."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph

NO_EDGE_WEIGHTS = "a threshold needs a weight for every edge, and this graph has none"
UNWEIGHTED_EDGE = "a threshold needs a number as the 'weight' of every edge"
UNCLEAR_WEIGHTS = "for a threshold, title the column of the edges' weights 'weight'"
COMPLETE_MATRIX = (
    "every entry that is not 0 is an edge, so this matrix is a complete graph; "
    "{option}X keeps only the entries of at least X"
)
ATTRIBUTES = re.compile(rb"\{['}][^\n]*")
WEIGHT_ATTRIBUTE = re.compile(rb"'weight': (?:np\.\w+\()?([-+.\deE]+)")
# Up to this many vertices, a complete list of weighted edges is an ordinary small graph.
SMALL_CLIQUE = 4
# Fewer zeros than this, in number or as a share of the rows, are weights like any other.
FEW_ZEROS = 3
FEW_ZEROS_SHARE = 0.1


class Sign(NamedTuple):
    cause: str
    #: The threshold to advise.
    threshold: str


def checked_threshold(threshold: Any) -> float | None:
    if threshold is None:
        return None
    try:
        if not isinstance(threshold, str | bool) and math.isfinite(threshold):
            return float(threshold)
    except (TypeError, OverflowError):
        pass
    raise InputError(f"the threshold must be a finite number, not {threshold!r}")


def strong_lines(
    source: Source, start: int, column: int, edge_count: int, comments: str, is_skew: bool = False
) -> NDArray[np.bool_]:
    """Which of the lines from `start`, an edge each, have a word that meets the threshold."""
    from maxclique_mpi.formats.text.table import checked_scan

    scan = checked_scan(source, start, "", "-" * column + "v", comments)
    is_number = np.isfinite(scan.values)
    if len(is_number) != edge_count or (edge_count and not is_number.any()):
        raise source.error(NO_EDGE_WEIGHTS)
    if not is_number.all():
        position = int(scan.positions[is_number.argmin()])
        raise source.error("a threshold needs a number as this edge's weight", position)
    assert source.threshold is not None
    # The other triangle of a skew-symmetric matrix holds each entry with the other sign.
    return (np.abs(scan.values) if is_skew else scan.values) >= source.threshold


def attribute_weights(source: Source, start: int, edge_count: int) -> NDArray[np.float64]:
    """The weights in the dictionaries that networkx writes after each edge."""
    weights = []
    for attributes in ATTRIBUTES.finditer(source.data, start):
        match = WEIGHT_ATTRIBUTE.search(attributes[0])
        try:
            weights.append(float(match[1] if match else b""))
        except ValueError:
            raise source.error("this edge has no 'weight'", attributes.start()) from None
    if len(weights) != edge_count:
        raise source.error(NO_EDGE_WEIGHTS)
    return np.array(weights)


def meet_threshold(weights: Sequence[Any], threshold: float) -> NDArray[np.bool_]:
    """Which of these values of the edge attribute `weight` are at least the threshold."""
    try:
        return np.array([weight >= threshold for weight in weights], dtype=bool)
    except (TypeError, ValueError):
        raise InputError(UNWEIGHTED_EDGE) from None


def is_complete(graph: Graph) -> bool:
    return 0 < 2 * graph.edge_count == graph.vertex_count * (graph.vertex_count - 1)


def non_edges_sign(
    graph: Graph, pairs: NDArray[np.int64], values: NDArray[np.float64], are_truths: bool
) -> Sign | None:
    """Why a list with these values seems to hold pairs that are no edges, as a melted matrix does.

    `graph` has every row as an edge. An empty cell has the value -inf.
    """
    is_loop = pairs[:, 0] == pairs[:, 1]
    values = values[~is_loop]
    zeros = np.count_nonzero(values == 0)
    are_flags = bool(((values == 0) | (values == 1)).all())
    if (
        are_flags
        and zeros
        and (are_truths or zeros >= max(FEW_ZEROS, FEW_ZEROS_SHARE * len(values)))
    ):
        return Sign("the rows are marked 1 or 0, true or false", "1")
    if not is_complete(graph) or (are_flags and not zeros):
        return None
    is_whole_matrix = is_loop.sum() == graph.vertex_count
    has_gaps = graph.vertex_count > 3 and bool((values == 0).any() or np.isinf(values).any())
    are_similarities = np.abs(values).max() <= 1 and np.abs(values).min() < np.abs(values).max()
    if is_whole_matrix or has_gaps or (are_similarities and graph.vertex_count > SMALL_CLIQUE):
        return Sign("every pair of vertices is listed, with a value", "1" if are_flags else "X")
    return None
