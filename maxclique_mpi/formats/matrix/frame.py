"""A frame says where a matrix's entries lie in a table, and whether it is a matrix at all."""

import math
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.matrix.sides import is_symmetric, name_key
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import INTEGER, MISSING, NUMBER, TICK, cell_value
from maxclique_mpi.formats.text.table import Row, Table


@dataclass
class Frame:
    titles: Sequence[Row]
    #: This row has the columns' names.
    top: Row | None
    #: These are the first rows of entries.
    body: Sequence[Row]
    #: The first column holds the rows' names.
    has_side: bool
    #: This is exact if there are hardly more rows than columns, and else some larger number.
    row_count: int

    @property
    def width(self) -> int:
        """Return how many entries the widest row has."""
        return max(row.width for row in self.body) - self.has_side

    @property
    def has_corner(self) -> bool:
        """Tell whether the top row has a cell above the rows' names."""
        assert self.top is not None
        if not self.has_side or not self.top.cells[0]:
            return not self.top.cells[0] and self.has_side
        names = {name_key(row.cells[0]) for row in self.body}
        return self.top.width > self.width and (
            self.top.width > self.row_count or name_key(self.top.cells[0]) not in names
        )

    @property
    def column_count(self) -> int:
        return self.top.width - self.has_corner if self.top else self.width

    @cached_property
    def corner(self) -> NDArray[np.float64]:
        """Return the top left entries."""
        columns = min(self.column_count, tuning.SAMPLE_COLUMNS - 1)
        rows = [row.cells[self.has_side :][:columns] for row in self.body[: self.row_count]]
        padded = [[*map(cell_value, row), *[MISSING] * (columns - len(row))] for row in rows]
        return np.array(padded, np.float64).reshape(len(rows), columns)

    @property
    def is_symmetric(self) -> bool:
        size = min(self.corner.shape)
        return size > 1 and is_symmetric(self.corner[:size, :size])

    @property
    def diagonal(self) -> str | None:
        """Return the diagonal's one value as text, if it is 0, 1, empty or a word."""
        values = self.corner.diagonal().tolist()
        texts = {"inf" if abs(value) == sys.float_info.max else str(value) for value in values}
        is_plain = len(texts) == 1 and texts <= {"0.0", "1.0", "-inf", "inf", "nan"}
        return texts.pop() if is_plain else None

    @property
    def is_numbered(self) -> bool:
        """Tell whether the rows have names that could be the first ends of edges."""
        return self.has_side and all(INTEGER.fullmatch(row.cells[0]) for row in self.body)


def _is_text(cell: str) -> bool:
    return math.isnan(cell_value(cell))


def _is_worded(row: Row) -> bool:
    """Tell whether a row has at least as many words as entries after its first cell."""
    cells = [cell for cell in row.cells[1:] if cell and cell_value(cell) != TICK]
    return bool(cells) and 2 * sum(map(_is_text, cells)) >= len(cells) + (len(cells) == 2)


def _is_title(row: Row, width: int) -> bool:
    is_size = row.cells in ([str(width)], [str(width)] * 2, [str(width - 1)])
    if is_size and row.width < width and row.cells[0] not in ("0", "1"):
        return True
    is_entry = [cell_value(cell) in (0, 1, MISSING, TICK) for cell in row.cells[1:]]
    return _is_text(row.cells[0]) and row.width < width - 1 and not (is_entry and all(is_entry))


def _count_rows(table: Table, first: Row, width: int, names: set[str]) -> int:
    """Count the rows from `first`, without footnotes: last single cells that name no column."""
    scan = table.scan(first.position, "", row_limit=width + tuning.MAX_FOOTER_LINES + 2)
    count = len(scan.positions)
    while count > max(1, len(scan.positions) - tuning.MAX_FOOTER_LINES):
        row = table.row_at(int(scan.positions[count - 1]))
        is_sentence = _is_worded(row) and row.width != width
        is_note = is_sentence or (row.width <= 1 and all(map(_is_text, row.cells)))
        if not is_note or (row.cells and name_key(row.cells[0]) in names):
            break
        count -= 1
    return count


def _is_numbered_top(rows: Sequence[Row], row_count: int) -> bool:
    """Tell whether a first row of integers names the columns, and is no row of entries."""
    top, body = rows[0], rows[1:row_count]
    has_corner = not NUMBER.fullmatch(top.cells[0])
    names = top.cells[has_corner:]
    has_total = bool(names) and titles.is_titled(names[-1], titles.TOTAL)
    names = names[: len(names) - has_total]
    if len(body) < 2 or len(set(names)) < len(names) or not all(map(INTEGER.fullmatch, names)):
        return False
    side = [row.cells[0] for row in body]
    if body[0].width > top.width or (has_corner and not _is_text(top.cells[0])):
        return all(side) and (top.cells[0] == "" or set(names) >= set(side[:2]) or "0" in names)
    if has_corner:
        return len(set(names) & set(side)) >= 2
    if names[1:] == side[: len(names) - 1] and titles.first_default(names[1:]) is not None:
        is_flag = (cell in ("0", "1") for row in body for cell in row.cells[1:])
        return len(names) > 3 and all(is_flag)  # The corner is then 0.
    is_flag = (cell_value(c) in (0, 1, MISSING) for row in body[:-1] for c in row.cells[:-1])
    is_counted = titles.first_default(names) is not None
    is_square = row_count - 1 in (top.width - has_total, top.width)
    return len(names) > 2 and is_square and (is_counted or all(is_flag) or _has_fractions(body))


def _has_side(top: Row | None, body: Sequence[Row], row_count: int) -> bool:
    first = [row.cells[0] for row in body[:row_count]]
    if 2 * sum(map(_is_text, first)) > len(first) or (top and not top.cells[0]):
        return True
    if len(set(first)) < len(first) or not all(map(INTEGER.fullmatch, first[:-1])):
        return False
    width = max(row.width for row in body)
    if top is None:
        is_numbered = row_count > 2 or width == 3  # Else the column is 0 and 1.
        return (width > row_count and is_numbered) or _is_text(first[-1])
    is_named = set(first[:-1]) <= set(top.cells[1:]) and len(first) > 2
    has_total = titles.is_titled(top.cells[-1], titles.TOTAL)
    return width > top.width or top.width > row_count + has_total or (is_named and top.width > 3)


def find_frame(table: Table) -> Frame | None:
    """Return the table as a matrix, if it has rows that could be entries."""
    rows = table.rows
    worded = [i for i, row in enumerate(rows[: tuning.MAX_TITLE_LINES + 1]) if _is_worded(row)]
    # Footnotes are worded too, but have no entries below them.
    worded = [i for i in worded if any(r.width > 1 and not _is_worded(r) for r in rows[i + 1 :])]
    first = worded[-1] + 1 if worded else 0
    width = max((row.width for row in rows[first:] if not _is_worded(row)), default=0)
    if not width:
        return None
    top = rows[first - 1] if first else None
    if top and (top.width < width - 1 or (not table.separator and top.width > width + 2)):
        top = None
    names = set(map(name_key, table.names_at(top.position))) if top else set()
    while first < min(len(rows) - 1, tuning.MAX_TITLE_LINES + 2) and _is_title(rows[first], width):
        if top and (rows[first].width > 1 or name_key(rows[first].cells[0]) in names):
            break
        first += 1
    row_count = _count_rows(table, rows[first], max(width, top.width if top else 0), names)
    if top is None and _is_numbered_top(rows[first:], row_count):
        top, first, row_count = rows[first], first + 1, row_count - 1
    body = rows[first : first + row_count]
    headings = [row for row in rows[:first] if row is not top]
    return Frame(headings, top, body, _has_side(top, body, row_count), row_count)


def _has_named_sides(frame: Frame, table: Table) -> bool:
    """Tell whether most rows bear the names of columns, and not just made-up numbers."""
    if not (frame.top and frame.has_side):
        return False
    top = table.names_at(frame.top.position)[frame.has_corner :]
    names, side = set(map(name_key, top)), [name_key(row.cells[0]) for row in frame.body]
    shared = len(names.intersection(side))
    is_made_up = titles.first_default(top) == 0 and len(top) < tuning.WIDE
    return shared >= 2 and 2 * shared > len(side) and not is_made_up


def _has_fractions(rows: Sequence[Row]) -> bool:
    """Tell whether the columns that would be an edge's ends hold fractions."""
    values = [cell_value(cell) for row in rows for cell in row.cells[:2]]
    return any(math.isfinite(value) and value % 1 for value in values)


def _are_flags(corner: NDArray[np.float64]) -> bool:
    """Tell whether all entries off the diagonal are 0, 1 or empty, but for a rare word."""
    entries = corner[np.eye(len(corner), corner.shape[1]) == 0]
    is_flag = (entries == 0) | (entries == 1) | np.isinf(entries)
    return bool((is_flag | np.isnan(entries)).all() and 8 * np.isnan(entries).sum() <= len(entries))


def _is_small_matrix_of_flags(frame: Frame) -> bool:
    """Two or three columns of 0 and 1 could be an edge list too."""
    is_square = frame.row_count == frame.column_count
    if not is_square or (np.nan_to_num(frame.corner.diagonal(), posinf=0) > 1).any():
        return False
    is_regular = frame.is_symmetric and frame.diagonal not in (None, "1.0")
    if (frame.corner == TICK).any():  # x could be a vertex
        return frame.is_symmetric and frame.has_side and frame.top is not None
    if frame.column_count == 2 and frame.top and not frame.has_side:
        return is_regular and not titles.end_columns(frame.top.cells)
    if frame.column_count == 2 and frame.top:
        return titles.first_default(frame.top.cells[-2:]) is not None and not frame.top.cells[0]
    return not frame.is_numbered or is_regular or frame.top is not None


def _is_matrix_of_values(frame: Frame) -> bool:
    corner, columns, diagonal = frame.corner, frame.column_count, frame.diagonal
    is_mirrored, has_fractions = frame.is_symmetric, _has_fractions(frame.body)
    is_nearly_square = abs(frame.row_count - columns) <= 1
    if frame.top and titles.end_columns(frame.top.cells) and (columns < 3 or not is_mirrored):
        is_made_up = frame.top.cells[-1][-1].isdigit()  # V1 and V2, or node1 and node2
        return is_made_up and is_nearly_square and has_fractions
    if is_nearly_square and columns > 3 and _are_flags(corner[:-1, :-1]):  # It may have totals.
        return columns > 4 or is_symmetric(corner[:3, :3])
    if is_mirrored and len(corner) > 2 and columns > 3:
        return True
    if frame.row_count != columns:
        if not (has_fractions or (frame.has_side and not frame.is_numbered)):
            return False  # It is no square, and its first two columns could be the ends.
        return is_nearly_square and (columns >= tuning.WIDE or (columns > 2 and has_fractions))
    has_names = frame.has_side and (frame.top is not None or not frame.is_numbered)
    # The weaker a sign, the more columns must show it.
    return bool(
        (columns >= 2 and is_mirrored and diagonal and (has_names or has_fractions))
        or (columns >= 3 and is_mirrored and (diagonal == "0.0" or (diagonal and frame.top)))
        or (columns >= 3 and (has_fractions or (diagonal and has_names)))
        or (columns >= 4 and diagonal)
        or columns >= tuning.WIDE
    )


def is_matrix(frame: Frame, table: Table) -> bool:
    """Tell whether the table has the look of a matrix, if only of one that will be refused."""
    columns = frame.column_count
    if columns < 2 or (columns < 4 and frame.row_count > columns + 1):
        return False
    corner, is_named = frame.corner, _has_named_sides(frame, table)
    like_rows = sum(row.width == frame.body[0].width > 1 for row in frame.titles)
    has_second_names = 2 * np.isnan(corner[:, 0]).sum() > len(corner) > 2
    if has_second_names or (columns < tuning.WIDE and like_rows > is_named):
        return False
    if is_named:
        return True
    if not _are_flags(corner):
        return _is_matrix_of_values(frame)
    return columns > 3 or _is_small_matrix_of_flags(frame)


def unknown_marks(table: Table) -> list[str]:
    """List the words of a square that has only two or three and is not read, such as Y and N."""
    rows = [row for row in table.rows if row.width > 2]
    width = max((row.width for row in rows), default=0)
    marks = {cell for row in rows[1:] for cell in row.cells[1:] if cell}
    is_square = len(rows) in (width, width - 1) or len(table.rows) == tuning.SAMPLE_ROWS < width
    if len(rows) < 4 or not is_square or len(marks) > 3:
        return []
    side = {row.cells[0] for row in rows[1:]}
    is_framed = side <= marks or 2 * len(side & set(rows[0].cells)) > len(side)
    return sorted(filter(_is_text, marks)) if is_framed else []


def is_long_and_narrow(table: Table) -> bool:
    """Rule a matrix out quickly, which works for most edge lists."""
    widest = max((row.width for row in table.rows), default=0)
    most_rows = widest + tuning.MAX_TITLE_LINES + tuning.MAX_FOOTER_LINES
    return widest < 4 and len(table.rows) > most_rows


def packed_rows(table: Table) -> Sequence[Row]:
    """Return the first rows, if they are unbroken runs of 0 and 1 under an optional size."""
    rows = table.rows
    if len(rows) > 1 and set(rows[0].cells) == {str(len(rows[-1].cells[0]))}:
        rows = rows[1:]
    is_packed = all(row.width == 1 and re.fullmatch("[01]{2,}", row.cells[0]) for row in rows)
    return rows if is_packed else ()
