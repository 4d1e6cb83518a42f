"""A DataFrame of edges, or a square one. Only the object's own methods are used, not pandas."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.matrix.names import aligned, is_symmetric, name_key, without_totals
from maxclique_mpi.formats.objects.arrays import from_dense
from maxclique_mpi.formats.rules import (
    NO_EDGE_WEIGHTS,
    UNCLEAR_WEIGHTS,
    non_edges_sign,
)
from maxclique_mpi.formats.text import titles
from maxclique_mpi.graph import Graph

NAME_THE_ENDS = "for a list of edges, name its two columns of vertices 'source' and 'target'"
# A list of edges has as many rows as columns only by chance, and only up to this many.
WIDEST_CHANCE_SQUARE = 4


def _texts(names: Any) -> list[str]:
    return [str(name) for name in names]


def _is_numeric(column: Any) -> bool:
    return bool(column.dtype.kind in "biuf")


def _values(table: Any) -> NDArray[np.float64]:
    return np.array(table.to_numpy(dtype=np.float64, na_value=np.nan))


def _bears_column_names(side: Any, frame: Any) -> bool:
    """Whether most of these names of rows are also the columns' own, and not made-up, names."""
    top = _texts(frame.columns)
    is_made_up = (
        titles.first_default(top if len(top) > WIDEST_CHANCE_SQUARE else top[:2]) is not None
    )
    if is_made_up or len(side) > 2 * len(top):
        return False
    shared = set(map(name_key, _texts(side))) & set(map(name_key, top))
    return len(shared) > max(1, len(side) // 2)


def _as_matrix(frame: Any) -> Any:
    """The frame's entries under the names of its rows and columns, or None if it is no matrix."""
    if frame.shape[1] > 2 and _bears_column_names(frame.iloc[:, 0], frame):
        frame = frame.set_index(frame.columns[0])  # it was read without `index_col`
    is_numeric = [_is_numeric(column) for _, column in frame.items()]
    if _bears_column_names(frame.index, frame):
        return frame.loc[:, is_numeric]
    return frame if len(frame) and all(is_numeric) and _looks_like_a_matrix(frame) else None


def _looks_like_a_matrix(frame: Any) -> bool:
    rows, columns = frame.shape
    has_ends = titles.end_columns(_texts(frame.columns)) is not None
    if columns > WIDEST_CHANCE_SQUARE:
        return not has_ends or (rows == columns and is_symmetric(_values(frame)))
    if rows != columns or (has_ends and columns == 2):
        return False
    entries = _values(frame)
    are_flags = bool(np.isin(entries[~np.isnan(entries)], (0, 1)).all())
    has_plain_diagonal = set(_texts(entries.diagonal())) in ({"0.0"}, {"1.0"}, {"nan"})
    has_fractions = bool((np.nan_to_num(entries[:, :2], posinf=0, neginf=0) % 1).any())
    is_regular = [is_symmetric(entries), has_plain_diagonal, columns == WIDEST_CHANCE_SQUARE]
    return are_flags or has_fractions or (columns > 2 and sum(is_regular) >= 2)


def _from_matrix(frame: Any, threshold: float | None) -> Graph:
    top, side = _texts(frame.columns), _texts(frame.index)
    entries = without_totals(_values(frame), top, side)
    count = len(entries)
    if entries.shape != (count, count):
        raise InputError(f"a matrix must be square, not of shape {frame.shape}; {NAME_THE_ENDS}")
    entries, is_named_by_rows = aligned(entries, top[:count], side[:count])
    labels: Sequence[Hashable] = (frame.index if is_named_by_rows else frame.columns).tolist()
    np.fill_diagonal(entries, 0)
    if all(dtype == np.float32 for dtype in frame.dtypes):
        entries = entries.astype(np.float32)  # so that 0.7 meets a threshold of 0.7
    return from_dense(entries, threshold, labels[:count])


def _are_ends(tails: Any, heads: Any, further: list[Any]) -> bool:
    """Whether nothing speaks against these two columns as the ends of edges."""
    for column in (tails, heads):
        if column.dtype.kind == "b" or (column.dtype.kind == "f" and (column.dropna() % 1).any()):
            return False
    if not further:
        return True
    vertices = {*_texts(tails), *_texts(heads)}
    if _is_numeric(tails) != _is_numeric(heads) or any(
        not _is_numeric(column) and not vertices.isdisjoint(_texts(column)) for column in further
    ):
        return False
    # Around one or two hubs, edges would not repeat.
    pairs = set(zip(_texts(tails), _texts(heads), strict=True))
    has_few_values = min(len(set(_texts(column))) for column in (tails, heads)) <= 2
    return not (has_few_values and len(pairs) < len(tails) > 3)


def _end_columns(frame: Any) -> tuple[int, int]:
    """The columns that the titles name, or else the first two."""
    names = _texts(frame.columns)
    if ends := titles.end_columns(names):
        return ends
    if len(names) < 2:
        raise InputError("a DataFrame of edges needs two columns")
    first = int(len(names) > 2 and titles.is_titled(names[0], titles.INDEX))
    tails, heads, *further = (frame.iloc[:, column] for column in range(first, len(names)))
    is_detail = any(map(titles.is_no_vertex, names[first : first + 2]))
    if is_detail or not _are_ends(tails, heads, further):
        raise InputError(f"the DataFrame's first columns seem to hold no vertices; {NAME_THE_ENDS}")
    return first, first + 1


def _from_edges(frame: Any, threshold: float | None) -> Graph:
    columns = _end_columns(frame)
    ends = frame.iloc[:, list(columns)]
    if (is_missing := ends.isna().any(axis=1)).any():
        raise InputError(f"row {is_missing.idxmax()!r} of the DataFrame lacks a vertex")
    numbers: dict[Hashable, int] = {}
    rows = zip(ends.iloc[:, 0].tolist(), ends.iloc[:, 1].tolist(), strict=True)
    try:
        listed = [numbers.setdefault(end, len(numbers)) for row in rows for end in row]
    except TypeError as error:
        raise InputError(f"the DataFrame's vertices must be hashable ({error})") from None
    pairs, labels = np.array(listed, np.int64).reshape(-1, 2), list(numbers)
    tails, heads = pairs.T
    further = [
        c for c in range(frame.shape[1]) if c not in columns and _is_numeric(frame.iloc[:, c])
    ]
    column = titles.value_column(_texts(frame.columns), further)
    if threshold is not None:
        if column is None:
            raise InputError(UNCLEAR_WEIGHTS if further else NO_EDGE_WEIGHTS)
        is_strong = (frame.iloc[:, column] >= threshold).to_numpy(dtype=bool, na_value=False)
        return Graph.from_index_pairs(len(labels), tails[is_strong], heads[is_strong], labels)
    graph = Graph.from_index_pairs(len(labels), tails, heads, labels)
    if column is not None:
        values = frame.iloc[:, column]
        sign = non_edges_sign(
            graph, pairs, np.nan_to_num(_values(values)), values.dtype.kind == "b"
        )
        if sign:
            raise InputError(
                f"{sign.cause}; pass threshold={sign.threshold} for the rows of at least "
                f"{sign.threshold}, or only the two columns of vertices for all rows"
            )
    return graph


def from_dataframe(frame: Any, threshold: float | None) -> Graph:
    frame = frame.infer_objects()
    matrix = _as_matrix(frame)
    return _from_edges(frame, threshold) if matrix is None else _from_matrix(matrix, threshold)
