"""What the further columns of an edge list say about which of its rows are edges."""

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import INSIST, TOO_WIDE, EdgeTable
from maxclique_mpi.formats.rules import (
    SMALL_CLIQUE,
    UNCLEAR_WEIGHTS,
    attribute_weights,
    is_complete,
    non_edges_sign,
)
from maxclique_mpi.formats.text.numbers import MISSING, TICK, WORDS
from maxclique_mpi.formats.text.source import shown
from maxclique_mpi.formats.text.table import roles_of
from maxclique_mpi.graph import Graph


def column_values(edges: EdgeTable, ends: Ends, column: int) -> NDArray[np.float64]:
    values = ends.values
    if values is None or column != edges.value_column():
        values = edges.table.scan(edges.start, roles_of((), column)).values
    return values if ends.kept is None else values[ends.kept]


def strong_rows(edges: EdgeTable, ends: Ends, threshold: float) -> NDArray[np.bool_]:
    """Which rows have a weight of at least the threshold."""
    source, column = edges.source, edges.value_column()
    if column is None:
        if edges.further_columns():
            raise source.error(UNCLEAR_WEIGHTS)
        return attribute_weights(source, edges.start, len(ends.pairs)) >= threshold
    if edges.header and (edges.width > len(edges.header) or ends.ragged >= 0):
        scan = edges.table.scan(edges.start, "")  # a decimal comma may have cut a weight in two
        if (is_wide := scan.widths - edges.table.margin > len(edges.header)).any():
            raise source.error(TOO_WIDE, int(scan.positions[is_wide.argmax()]))
    weights = column_values(edges, ends, column)
    if (is_text := np.isnan(weights) | (weights == TICK)).any():
        positions = edges.table.scan(edges.start, "").positions
        position = int((positions if ends.kept is None else positions[ends.kept])[is_text.argmax()])
        cell = edges.table.row_at(position, column + 1).cells[column]
        raise source.error(f"the weight {shown(cell)} is not a number", position)
    if missing := np.count_nonzero(weights == MISSING):
        source.warn(f"rows without a weight are no edges, and there are {missing:,}")
    return weights >= threshold


def check_values(edges: EdgeTable, ends: Ends, graph: Graph) -> None:
    """Without a threshold every row is an edge: stop if the values say otherwise."""
    source, column = edges.source, edges.value_column()
    zeros = ends.zeros or 0
    has_words = column is not None and not WORDS.keys().isdisjoint(edges.column(column))
    if column is not None and (ends.zeros != 0 or is_complete(graph) or has_words):
        values = column_values(edges, ends, column)
        sign = non_edges_sign(graph, ends.pairs, values, has_words)
        if sign and not source.insists:
            raise source.error(
                f"{sign.cause}; use --threshold {sign.threshold} for the rows of at least "
                f"{sign.threshold}, or {INSIST} for all rows"
            )
        if is_complete(graph) and graph.vertex_count > SMALL_CLIQUE and (values != values[0]).any():
            source.warn("every pair is an edge; --threshold X keeps only weights of at least X")
        if ends.zeros is None:
            zeros = int(np.count_nonzero(values == 0))
    if zeros:
        source.warn(f"rows with the value 0 count as edges too, and there are {zeros:,}")
