"""KONECT's edge lists: two sides that are both numbered from 1, and edges that are removed."""

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import KONECT_BANNER, EdgeTable
from maxclique_mpi.formats.edge_list.values import column_values

SIGN_COLUMN, TIME_COLUMN = 2, 3


def banner(edges: EdgeTable) -> tuple[bytes, bytes]:
    """The words of the first line: the kind of graph, and what its third column holds."""
    match = KONECT_BANNER.match(edges.source.data)
    return (match[1], match[2]) if match else (b"", b"")


def surviving_rows(edges: EdgeTable, ends: Ends) -> NDArray[np.bool_] | None:
    """Where 1 adds an edge and -1 removes it, the rows that are their edge's last addition."""
    source, (kind, weights) = edges.source, banner(edges)
    is_dynamic = weights == b"dynamic"
    is_told = source.insists or (bool(source.request.columns) and not kind)
    if not is_dynamic and (edges.width != 4 or is_told or b"signed" in weights):
        return None
    if edges.columns != (0, 1) or source.data.find(b"-", edges.start) < 0:
        return None
    signs = column_values(edges, ends, SIGN_COLUMN)
    if not (np.abs(signs) == 1).all() or signs.min(initial=1) > 0:
        return None
    tails, heads = (ends.pairs if kind in (b"asym", b"bip") else np.sort(ends.pairs, axis=1)).T
    order = np.lexsort((column_values(edges, ends, TIME_COLUMN), heads, tails))
    is_last = np.append((np.diff(tails[order]) != 0) | (np.diff(heads[order]) != 0), True)
    is_first = np.roll(is_last, 1)
    if not is_dynamic and (signs[order[is_first]] < 0).any():
        return None  # a sign of a pair that was never added is no removal
    if not (is_dynamic or kind):
        raise source.error(
            "rows with -1 seem to remove earlier edges; put '% sym dynamic' on the first line "
            f"to apply them, or use {edges.naming} to take every row as an edge"
        )
    survives = np.zeros(len(signs), bool)
    survives[order[is_last]] = True
    source.note(f"applied {np.count_nonzero(signs < 0):,} removals of edges")
    return survives & (signs > 0)
