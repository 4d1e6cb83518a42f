"""People save an adjacency matrix with or without names, titles, totals and gaps."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.labels import typed_labels
from maxclique_mpi.formats.matrix import sides
from maxclique_mpi.formats.matrix.frame import Frame, find_frame, packed_rows
from maxclique_mpi.formats.matrix.triangles import find_triangle
from maxclique_mpi.formats.request import with_matrix_account
from maxclique_mpi.formats.text.numbers import MISSING, TICK
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.text.table import COMMENTS, Table, names_of
from maxclique_mpi.formats.writing import dense_row, number_line
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory

# The entries as floats, and the masks made of them, take this much.
BYTES_PER_ENTRY = 14


@dataclass
class _Square:
    source: Source
    entries: NDArray[np.float64]
    labels: Sequence[Hashable]
    positions: NDArray[np.int64] | None

    def error_at(self, is_wrong: NDArray[np.bool_], cause: str) -> InputError:
        """Return an error for the first such entry, which `cause` describes."""
        row, column = divmod(int(is_wrong.argmax()), len(is_wrong))
        names = " and ".join(shown(str(self.labels[vertex])) for vertex in (row, column))
        position = None if self.positions is None else int(self.positions[row])
        return self.source.error(f"the entry for {names} {cause}", position)


def _require_square(source: Source, rows: int, columns: int, positions: NDArray[np.int64]) -> None:
    if rows < columns:
        raise source.error(
            f"the file ends after {rows:,} of {columns:,} rows: a matrix must be square, "
            "with any names in its first column and any totals in its last",
            len(source.data),
        )
    if rows > columns:
        raise source.error(
            f"more rows than the {columns:,} columns: a matrix must be square "
            "(for a list of edges use --columns FROM TO)",
            int(positions[columns]),
        )


def _check_widths(
    table: Table, frame: Frame, widths: NDArray[np.int64], positions: NDArray[np.int64]
) -> None:
    """Rows may end early where a separator keeps the columns apart, or in a lower triangle."""
    count, steps = frame.column_count, widths - np.arange(len(widths))
    is_triangle = frame.top is not None and set(steps.tolist()) in ({0}, {1})
    is_wrong = widths > count if table.separator or is_triangle else widths != count
    cause = f"each row of the matrix must have {count:,} entries"
    table.source.refuse_first(is_wrong, positions, cause)


def _read_square(table: Table, frame: Frame) -> _Square:
    source, columns = table.source, frame.column_count
    rows = min(frame.row_count, columns + 2)
    require_memory(BYTES_PER_ENTRY * rows * columns, f"{source.name}: a matrix of {rows:,} rows")
    scan = table.scan(frame.body[0].position, "n" * frame.has_side + "v" * columns, rows)
    _check_widths(table, frame, scan.widths - table.margin - frame.has_side, scan.positions)
    names, ids, _ = names_of(scan)
    side = [names[number] if number >= 0 else "" for number in ids.tolist()]
    top = table.names_at(frame.top.position)[frame.has_corner :] if frame.top else []
    entries, top = sides.without_remarks(scan.values.reshape(rows, columns), top, side)
    entries = sides.without_totals(entries, top, side)
    count = len(entries)
    if entries.size < rows * columns:
        source.note("left out totals or remarks")
    if entries.shape[1] > count and top and side and (lone := set(top) - set(side)):
        name = next(name for name in top if name in lone)
        raise source.error(
            f"no row is named {shown(name)}, as a column is; a matrix must be "
            "square: remove that column, or add the row that is missing",
            frame.body[0].position,
        )
    _require_square(source, count, entries.shape[1], scan.positions)
    with source.blamed((frame.top or frame.body[0]).position):
        entries, is_named_by_rows = sides.aligned(entries, top[:count], side[:count])
    names = (side if is_named_by_rows else top)[:count]
    return _Square(source, entries, typed_labels(names) or range(count), scan.positions)


def _check_gaps(square: _Square, is_gap: NDArray[np.bool_], has_top: bool) -> None:
    """An entry may be left out where the matrix shows what that means."""
    entries = square.entries
    upper, lower = np.triu(is_gap).sum(), np.tril(is_gap).sum()
    if sorted([upper, lower]) == [0, len(entries) * (len(entries) - 1) // 2]:
        # One triangle holds it all. Without names, only the diagonal shows that none is shifted.
        ones = 0 if square.source.rule is None else 1
        if has_top or set(entries.diagonal().tolist()) in ({0}, {ones}):
            return
    is_mirrored = bool((is_gap == is_gap.T).all())
    zeros = np.count_nonzero(entries == 0) - np.count_nonzero(entries.diagonal() == 0)
    is_unknown = is_gap & np.isnan(entries)
    if is_unknown.any():
        raise square.error_at(is_unknown, "is not a number; put 0 for no edge")
    if square.source.rule is None:
        is_clear = not zeros and (is_mirrored or has_top)  # Only edges are written.
    else:
        is_clear = is_mirrored or not zeros
    if not is_clear:
        raise square.error_at(is_gap, "is missing; put 0 for no edge, or its value")
    square.source.note("empty entries are no edges")


def _adjacency(square: _Square, has_top: bool) -> NDArray[np.bool_]:
    entries, rule = square.entries, square.source.rule
    is_gap = ~np.isfinite(entries)
    np.fill_diagonal(is_gap, False)
    if is_gap.any():
        if is_gap.sum() == is_gap.size - len(is_gap):  # Without numbers, a tick is an edge.
            entries[is_gap & (entries == TICK)] = 1
            is_gap &= entries != 1
        entries[entries == TICK] = np.nan
        _check_gaps(square, is_gap, has_top)
        entries[is_gap] = np.nan
    if rule:
        adjacency = rule.keeps_entries(entries)
        np.fill_diagonal(adjacency, False)
        return adjacency
    adjacency = entries == 1
    is_other = ~(adjacency | is_gap | (entries == 0))
    np.fill_diagonal(is_other, False)
    if is_other.any():
        raise square.error_at(
            is_other,
            f"is {entries[is_other][0]:g}, but an adjacency matrix may hold only 0 and 1; "
            "use --threshold X to make an edge of every entry of at least X, or --at-most X",
        )
    return adjacency


def _check_order(source: Source, adjacency: NDArray[np.bool_]) -> None:
    """Stop at what looks like a symmetric matrix with its columns in another order."""
    in_degrees, out_degrees = (np.sort(adjacency.sum(axis=axis)) for axis in (0, 1))
    if len(adjacency) < tuning.WIDE or not np.array_equal(in_degrees, out_degrees):
        return
    has_some_loops = 0 < adjacency.diagonal().sum() < len(adjacency)
    # A directed path or cycle is constant along its diagonals, and so symmetric when mirrored.
    is_banded = np.array_equal(adjacency[1:, 1:], adjacency[:-1, :-1])
    mirrored = np.fliplr(adjacency)
    if has_some_loops or (np.array_equal(mirrored, mirrored.T) and not is_banded):
        raise source.error(
            "the columns seem to be in another order than the rows; put them in the same, "
            "or name both; use --format matrix if this is a directed graph"
        )


def _read_packed(source: Source, start: int) -> _Square:
    lines = list(source.lines(start, COMMENTS))
    count, positions = len(lines[0][1]), np.array([position for position, _ in lines])
    for position, line in lines:
        if len(line) != count or line.strip("01"):
            raise source.error(f"each row of the matrix must have {count:,} of 0 and 1", position)
    _require_square(source, len(lines), count, positions)
    digits = np.frombuffer("".join(line for _, line in lines).encode(), np.uint8) - ord("0")
    return _Square(source, digits.reshape(count, count), range(count), positions)  # type: ignore[arg-type]


def read(source: Source) -> Graph:
    if triangle := find_triangle(source):
        square = _Square(source, triangle.square(), typed_labels(triangle.names), None)
        return _graph(square, has_top=True, is_aligned=True)
    table, frame = Table.of(source), None
    if rows := packed_rows(table):
        square = _read_packed(source, rows[0].position)
    elif (frame := find_frame(table)) and frame.column_count:
        for row in frame.titles:
            if not all(map(str.isdigit, row.cells)):
                table.note_title(row)
        square = _read_square(table, frame)
    else:
        raise source.error("there is no matrix in the file")
    has_top = bool(frame and frame.top)
    has_both_sides = bool(frame and frame.top and frame.has_side)
    is_open = frame and not (source.format == "matrix" or has_both_sides)
    has_names = not isinstance(square.labels, range)
    if is_open and sides.could_list_pairs(square.entries, has_names):
        raise source.error(
            "this square is not symmetric, and could be a matrix or a list of pairs; "
            "say which with --format matrix or --columns FROM TO [VALUE]"
        )
    return _graph(square, has_top, has_both_sides)


def read_array(source: Source, entries: NDArray[Any]) -> Graph:
    """Read a square of numbers that is in memory already. NaN is an empty entry."""
    entries = entries.astype(np.result_type(entries.dtype, np.float32))
    entries[np.isinf(entries)] = np.nan_to_num(entries[np.isinf(entries)])
    entries[np.isnan(entries)] = MISSING
    return _graph(_Square(source, entries, range(len(entries)), None), False, is_aligned=True)


def _graph(square: _Square, has_top: bool, is_aligned: bool) -> Graph:
    source = square.source
    adjacency = _adjacency(square, has_top)
    if (adjacency != adjacency.T).any():
        if not (source.format or is_aligned):
            _check_order(source, adjacency)
        source.note("not symmetric; an entry in either triangle is an edge")
    source.note_loops(int(adjacency.trace()))
    np.fill_diagonal(adjacency, False)
    graph = Graph.from_adjacency(adjacency, square.labels)
    return with_matrix_account(graph, source.name, source.rule or "entry = 1")


def write(graph: Graph) -> Iterator[bytes]:
    if not graph.vertex_count:
        raise InputError("a matrix file cannot hold a graph without vertices")
    for vertex in range(graph.vertex_count):
        yield number_line(dense_row(graph, vertex).tolist())
