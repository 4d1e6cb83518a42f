"""A DataFrame lists edges or is square. Only the object's own methods are used, not pandas."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.edge_list.columns import MEASURES, Choice, Columns, choose_columns
from maxclique_mpi.formats.edge_list.values import non_edges_sign
from maxclique_mpi.formats.matrix import sides
from maxclique_mpi.formats.objects.arrays import from_dense
from maxclique_mpi.formats.request import (
    NO_EDGE_WEIGHTS,
    Request,
    Rule,
    is_complete,
    with_account,
    with_matrix_account,
)
from maxclique_mpi.formats.samples import told_apart
from maxclique_mpi.formats.text import titles
from maxclique_mpi.graph import Graph

NAME_THE_ENDS = "for a list of edges, pass columns=(FROM, TO)"
PLACE = "the DataFrame"


def _texts(names: Any) -> list[str]:
    return [str(name) for name in names]


def _is_numeric(column: Any) -> bool:
    return bool(column.dtype.kind in "biuf")


def _values(table: Any) -> NDArray[np.float64]:
    return np.array(table.to_numpy(dtype=np.float64, na_value=np.nan))


def _bears_column_names(side: Any, frame: Any) -> bool:
    """Tell whether most of these rows' names are the columns' too, and are not made up."""
    top = _texts(frame.columns)
    leading = top if len(top) > tuning.WIDEST_CHANCE_SQUARE else top[:2]
    if titles.first_default(leading) is not None or len(side) > 2 * len(top):
        return False
    shared = set(map(sides.name_key, _texts(side))) & set(map(sides.name_key, top))
    return len(shared) > max(1, len(side) // 2)


def _as_matrix(frame: Any) -> Any:
    """Return the frame's entries under its rows' and columns' names, or None for no matrix."""
    if frame.shape[1] > 2 and _bears_column_names(frame.iloc[:, 0], frame):
        frame = frame.set_index(frame.columns[0])  # It was read without `index_col`.
    is_numeric = [_is_numeric(column) for _, column in frame.items()]
    if _bears_column_names(frame.index, frame):
        return frame.loc[:, is_numeric]
    return frame if len(frame) and all(is_numeric) and _looks_like_a_matrix(frame) else None


def _looks_like_a_matrix(frame: Any) -> bool:
    rows, columns = frame.shape
    has_ends = titles.end_columns(_texts(frame.columns)) is not None
    is_wide = columns > tuning.WIDEST_CHANCE_SQUARE
    if (rows == columns or is_wide) and sides.could_list_pairs(_values(frame)):
        return False
    if is_wide:
        return not has_ends or (rows == columns and sides.is_symmetric(_values(frame)))
    if rows != columns or (has_ends and columns == 2):
        return False
    entries = _values(frame)
    are_flags = bool(np.isin(entries[~np.isnan(entries)], (0, 1)).all())
    has_plain_diagonal = set(_texts(entries.diagonal())) in ({"0.0"}, {"1.0"}, {"nan"})
    has_fractions = bool((np.nan_to_num(entries[:, :2], posinf=0, neginf=0) % 1).any())
    is_widest = columns == tuning.WIDEST_CHANCE_SQUARE
    is_regular = [sides.is_symmetric(entries), has_plain_diagonal, is_widest]
    return are_flags or has_fractions or (columns > 2 and sum(is_regular) >= 2)


def _from_matrix(frame: Any, rule: Rule | None) -> Graph:
    top, side = _texts(frame.columns), _texts(frame.index)
    entries = sides.without_totals(_values(frame), top, side)
    count = len(entries)
    if entries.shape != (count, count):
        raise InputError(f"a matrix must be square, not of shape {frame.shape}; {NAME_THE_ENDS}")
    entries, is_named_by_rows = sides.aligned(entries, top[:count], side[:count])
    labels: Sequence[Hashable] = (frame.index if is_named_by_rows else frame.columns).tolist()
    np.fill_diagonal(entries, entries.diagonal() == 1)
    if all(dtype == np.float32 for dtype in frame.dtypes):
        entries = entries.astype(np.float32)  # 0.7 must meet a threshold of 0.7
    graph = from_dense(entries, rule, labels[:count])
    return with_matrix_account(graph, PLACE, rule or "entry != 0")


def _ids(frame: Any, columns: Sequence[int]) -> tuple[list[Hashable], NDArray[np.int64]]:
    """List these columns' cells, and number them by first use, with -1 for an empty one."""
    part, numbers = frame.iloc[:, list(columns)], dict[Hashable, int]()
    cells = zip(*(part.iloc[:, column].tolist() for column in range(len(columns))), strict=True)
    try:
        listed = [numbers.setdefault(cell, len(numbers)) for row in cells for cell in row]
    except TypeError as error:
        raise InputError(f"the DataFrame's vertices must be hashable ({error})") from None
    ids = np.array(listed, np.int64).reshape(-1, len(columns))
    return list(numbers), np.where(part.isna().to_numpy(), -1, ids)


def _view(frame: Any) -> Columns:
    names = _texts(frame.columns)
    if len(names) < 2:
        raise InputError("a DataFrame of edges needs two columns")
    has_index = len(names) > 2 and titles.is_titled(names[0], titles.INDEX)
    return Columns(
        names,
        len(names),
        lambda column: _texts(frame.iloc[:, column].dropna().iloc[: tuning.SAMPLE_ROWS].tolist()),
        lambda columns: _ids(frame, columns)[1],
        first=int(has_index and _is_numeric(frame.iloc[:, 0])),
        fix=lambda names: f"columns={tuple(names)!r}",
    )


def _by_position(frame: Any, request: Request) -> Request:
    """A number counts from 1, but may also be one of the frame's own labels."""
    labels, given = list(frame.columns), request.columns
    numbers = [name for name in given if not isinstance(name, str)]
    if not numbers or not all(labels.count(name) == 1 for name in numbers):
        return request
    places = tuple(labels.index(name) + 1 if name in numbers else name for name in given)
    if places != given and all(name in range(1, len(labels) + 1) for name in numbers):
        raise InputError(
            f"columns={given!r} could be the DataFrame's labels or count from 1; "
            "give its columns names, or pass only the columns to be read"
        )
    return replace(request, columns=places)


def _column_values(frame: Any, column: int) -> NDArray[Any]:
    values = frame.iloc[:, column]
    if values.dtype == np.float32:  # 0.7 must meet a threshold of 0.7
        return np.asarray(values)
    try:
        return _values(values)
    except (TypeError, ValueError):
        raise InputError(f"the column {frame.columns[column]!r} holds more than numbers") from None


def _check_values(
    frame: Any, table: Columns, choice: Choice, graph: Graph, pairs: NDArray[np.int64]
) -> None:
    """Without a rule every row is an edge: stop if the values say otherwise."""
    further = [c for c in range(table.first, table.width) if c not in choice.ends]
    checked = [choice.value] if choice.value is not None else further * is_complete(graph)
    for column in (column for column in checked if _is_numeric(frame.iloc[:, column])):
        values, is_truth = _column_values(frame, column), frame.iloc[:, column].dtype.kind == "b"
        if sign := non_edges_sign(graph, pairs, np.nan_to_num(values), is_truth, choice.tool):
            (cause, least), columns = sign, table.fix(list(map(table.name, choice.ends)))
            fix = f"pass threshold={least} for the rows of at least {least}, or {columns}"
            raise InputError(f"{cause}; {fix} for all rows")


def _from_edges(frame: Any, request: Request) -> Graph:
    table, rule = _view(frame), request.rule
    choice = choose_columns(table, _by_position(frame, request))
    if not choice.is_declared and MEASURES in map(table.kind, choice.ends):
        raise table.refusal("the first two columns seem to hold no vertices", ["FROM", "TO"])
    labels, pairs = _ids(frame, choice.ends)
    if len(pairs) and pairs.min() < 0:
        raise InputError(
            f"row {frame.index[pairs.argmin() // 2]!r} of the DataFrame lacks a vertex"
        )
    qualifying = titles.qualifier_columns(table.titles, choice.ends)
    qualifiers = {title: _ids(frame, pair) for title, pair in qualifying.items()}
    labels, pairs, _ = told_apart((labels, pairs), qualifiers, request.qualifiers)
    columns = list(map(table.name, choice.ends))
    if rule and len(pairs):
        if choice.value is None:
            raise InputError(NO_EDGE_WEIGHTS)
        pairs = pairs[rule.keeps(_column_values(frame, choice.value))]
        columns.append(table.name(choice.value))
    graph = Graph.from_index_pairs(len(labels), pairs[:, 0], pairs[:, 1], labels)
    if not rule and len(request.columns) != 2:
        _check_values(frame, table, choice, graph, pairs)
    return with_account(graph, PLACE, columns, rule, len(pairs), len(frame))


def from_dataframe(frame: Any, request: Request) -> Graph:
    frame = frame.infer_objects()
    is_listed = request.columns or titles.tool_of(_texts(frame.columns))
    matrix = None if is_listed else _as_matrix(frame)
    return _from_edges(frame, request) if matrix is None else _from_matrix(matrix, request.rule)
