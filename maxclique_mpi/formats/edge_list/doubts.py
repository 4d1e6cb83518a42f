"""Signs that two columns are not the ends of edges. An edge list must show none of them.

Each sign returns its cause and the fix, or None. A header that names the ends, or the user's
insistence, overrules them.
"""

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import INSIST, NAME_THE_ENDS, EdgeTable
from maxclique_mpi.formats.matrix.frame import WIDE
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import INTEGER, NUMBER, WORDS, cell_value
from maxclique_mpi.formats.text.source import shown
from maxclique_mpi.formats.text.table import SAMPLE_COLUMNS, SAMPLE_ROWS, roles_of

# In fewer rows than these, an honest list shows a sign by chance.
FEW_ROWS = 4
SOME_ROWS = 8
# So many further columns are compared with the ends.
COMPARED_COLUMNS = 4
# A sign that needs every row is looked for only if this many rows show it.
SCREENED_ROWS = 1024


class _Reading:
    def __init__(self, edges: EdgeTable, ends: Ends) -> None:
        self.edges, self.ends, self.pairs = edges, ends, ends.pairs
        self.count = len(ends.pairs)
        self.further = edges.further_columns()

    def is_distinct(self, side: int) -> bool:
        """Whether no vertex comes twice on this side."""
        first = self.pairs[:SCREENED_ROWS, side].tolist()
        return len(set(first)) == len(first) and bool(np.diff(np.sort(self.pairs[:, side])).all())

    def has_two_values(self, side: int) -> bool:
        """Whether this side has at most two distinct vertices."""
        column = self.pairs[:, side]
        values = set(column[:SCREENED_ROWS].tolist())
        return len(values) <= 2 and bool(((column == min(values)) | (column == max(values))).all())

    @cached_property
    def are_disjoint(self) -> bool:
        """Whether the two sides of a list of names share none."""
        if self.ends.names is None:
            return False
        is_tail = np.zeros(len(self.ends.names), bool)
        is_tail[self.pairs[:, 0]] = True
        return not is_tail[self.pairs[:, 1]].any()

    def sample(self, side: int) -> list[str]:
        return self.edges.column(self.edges.columns[side])

    def title(self, side: int) -> str:
        return f"column {self.edges.columns[side] + self.edges.table.margin + 1}"


def _kind(cells: list[str]) -> str:
    if all(map(INTEGER.fullmatch, cells)):
        return "integers"
    if all(NUMBER.fullmatch(cell) or cell in WORDS for cell in cells):
        return "values"
    return "words"


def _size_line(reading: _Reading) -> str | None:
    edges, pairs, rest = reading.edges, reading.pairs, reading.count - 1
    if reading.ends.names is not None or rest < 2 or edges.header:
        return None
    if edges.is_declared or edges.source.format_given:
        return None
    vertex_count, edge_count = pairs[0].tolist()
    is_doubled = rest > SAMPLE_ROWS and (2 * edge_count == rest or edge_count == 2 * rest)
    is_size_line = edges.rows[0].cells[1:] == [str(vertex_count), str(rest)]  # Matrix Market's
    if (edge_count == rest or is_size_line or is_doubled) and pairs[1:].max() <= vertex_count:
        line = shown(edges.source.head_at(edges.rows[0].position))
        return f"{line} could be an edge or the graph's size; put # before it if it is the size"
    return None


def _header_of_pandas(reading: _Reading) -> str | None:
    """`0,1` is an edge, and also what pandas writes above columns without titles."""
    edges, pairs = reading.edges, reading.pairs
    cells = edges.rows[0].cells
    if edges.header or not edges.table.separator or cells[0] != "0" or reading.count < 2:
        return None
    if titles.first_default(cells) is None:
        return None
    is_apart = reading.count >= FEW_ROWS and pairs[1:].min() > pairs[0].max()
    if is_apart or (len(cells) > 2 and all("." in cell for cell in edges.column(2)[1:])):
        line = shown(edges.source.head_at(edges.rows[0].position))
        return f"{line} could be a header or an edge; put # before it if it is a header"
    return None


def _is_walk(tails: NDArray[np.int64], heads: NDArray[np.int64]) -> bool:
    is_joined = (heads[:-1] == tails[1:]).all() or (heads[1:] == tails[:-1]).all()
    return bool(is_joined and (heads != tails).all())


def _could_be_later_vertices(edges: EdgeTable, second: list[str], third: list[str]) -> bool:
    """Whether pandas could have numbered these rows, each an edge with its smaller end first."""
    if not edges.table.separator or edges.column(0)[0] != "0" or _kind(third) != "integers":
        return False
    pairs = zip(map(cell_value, second), map(cell_value, third), strict=False)
    return len(third) >= FEW_ROWS and all(tail < head <= 2 * len(third) + 2 for tail, head in pairs)


def _row_numbers(reading: _Reading) -> str | None:
    """A first column without a repeat, before two columns that could be the ends."""
    edges, first = reading.edges, reading.sample(0)
    if edges.columns != (0, 1) or edges.width < 3 or reading.count < 2:
        return None
    start = titles.first_default(first)
    least = 2 if start == 0 and edges.table.separator else SOME_ROWS if start is None else FEW_ROWS
    if reading.count < least or _kind(first) != "integers":
        return None
    if len(edges.header) >= edges.width and titles.is_no_vertex(edges.header[2]):
        return None
    second, third = edges.column(1), edges.column(2)
    if _kind(second) != _kind(third) or "-1" in third or not reading.is_distinct(0):
        return None
    if _is_walk(*reading.pairs.T) and not _could_be_later_vertices(edges, second, third):
        return None  # a path with weights
    return (
        "column 1 could number the rows, as no value comes twice; "
        "give every column a title, with 'source' and 'target' for the vertices"
    )


def _square_of_cells(reading: _Reading) -> str | None:
    edges = reading.edges
    if edges.width < WIDE or abs(reading.count - edges.width) > 3:
        return None
    if edges.width < 2 * WIDE and not reading.is_distinct(0):
        return None
    if any(_kind(edges.column(column)) == "words" for column in reading.further[1:-1]):
        return None
    return (
        f"{reading.count:,} rows of {edges.width:,} cells look like a matrix; "
        "leave one row and one column of names around its entries"
    )


def _later_header(reading: _Reading) -> str | None:
    """A table of vertices above one of edges shows by the header between them."""
    if reading.ends.names is None:
        return None
    cells = reading.sample(0) + reading.sample(1)
    for row in reading.edges.rows[1:]:
        if titles.is_titled(row.cells[0], titles.END) and titles.end_columns(row.cells) == (0, 1):
            is_alone = cells.count(row.cells[0]) == cells.count(row.cells[1]) == 1
            if is_alone and not row.cells[0][-1].isdigit():
                line = shown(reading.edges.source.head_at(row.position))
                return f"{line} seems to begin a second table; keep only the table of edges"
    return None


def _lists_in_cells(reading: _Reading) -> str | None:
    tails = set(reading.sample(0))
    for cell in reading.sample(1) if reading.ends.names is not None else ():
        pieces = [piece.strip(" '\"[]{}()") for piece in re.split("[,;|]", cell)]
        if len(pieces) > 1 and cell not in tails and tails.issuperset(pieces):
            return f"{shown(cell)} looks like a list of vertices; write an edge on each line"
    return None


def _endless_row(reading: _Reading) -> str | None:
    width = reading.edges.width
    if reading.edges.header or width < (SAMPLE_COLUMNS if reading.count > 2 else WIDE - 1):
        return None
    return f"a row of {width:,} cells is hardly one edge; write an edge on each line"


def _mostly_loops(reading: _Reading) -> str | None:
    for pairs in (reading.pairs[:SCREENED_ROWS], reading.pairs):
        if len(pairs) < FEW_ROWS or 2 * np.count_nonzero(pairs[:, 0] == pairs[:, 1]) <= len(pairs):
            return None
    return f"most rows would join a vertex to itself; {NAME_THE_ENDS}"


def _few_values(reading: _Reading) -> str | None:
    """A column of kinds or flags. Around one or two hubs, edges would not repeat."""
    for side in (1, 0):
        if reading.count < FEW_ROWS - 1 or not reading.has_two_values(side):
            continue
        values = set(reading.sample(side))
        if reading.further:
            first = reading.pairs[:SCREENED_ROWS].tolist()
            repeats = len(first) >= FEW_ROWS and 4 * len(set(map(tuple, first))) <= 3 * len(first)
            is_sign = repeats or (
                side == 1 and values == set(reading.edges.column(2)) == {"0", "1"}
            )
        else:
            is_apart = reading.are_disjoint or values == {"0", "1"}
            is_long = side == 1 and len(values) == 2 and reading.count >= SOME_ROWS
            is_sign = is_apart and is_long and reading.is_distinct(0)
        if is_sign:
            found = " and ".join(map(shown, sorted(values)))
            return f"{reading.title(side)} holds only {found}; {NAME_THE_ENDS}"
    return None


def _values_of_vertices(reading: _Reading) -> str | None:
    if not reading.are_disjoint:
        return None
    for side in (0, 1):
        values = [cell_value(cell) for cell in reading.sample(side)]
        if not any(map(math.isnan, values)) and any(math.isfinite(v) and v % 1 for v in values):
            return f"{reading.title(side)} holds fractions, which name no vertices; {NAME_THE_ENDS}"
    kinds = {_kind(reading.sample(side)) for side in (0, 1)}
    if len(kinds) == 2 and reading.count >= FEW_ROWS and reading.is_distinct(0):
        return f"this looks like a table of vertices with a row for each; {NAME_THE_ENDS}"
    return None


def _cut_names(reading: _Reading) -> str | None:
    """Brackets or punctuation that stick to the names keep the two sides apart."""
    if not reading.are_disjoint:
        return None
    tails, heads = reading.sample(0), reading.sample(1)
    is_open = all(len(re.findall(r"[(\[{]", c)) > len(re.findall(r"[)\]}]", c)) for c in tails)
    are_alike = {c.strip(":,;.'") for c in tails} & {c.strip(":,;.'") for c in heads}
    if is_open or are_alike:
        return (
            f"{shown(tails[0])} and {shown(heads[0])} look like pieces of names; "
            "remove the punctuation around names, or put each name in double quotes"
        )
    return None


def _compared_columns(reading: _Reading) -> Iterator[tuple[int, NDArray[np.int64]]]:
    """Each further column that is of an end's kind, with the ids of the two ends and its own."""
    edges = reading.edges
    kinds = {_kind(reading.sample(side)) for side in (0, 1)}
    for column in reading.further[:COMPARED_COLUMNS]:
        if _kind(edges.column(column)) in kinds:
            roles = roles_of((*edges.columns, column))
            yield column, edges.table.scan(edges.start, roles).ids.reshape(-1, 3)


def _vertices_elsewhere(reading: _Reading) -> str | None:
    """A further column that names the same things as an end."""
    if reading.ends.names is None or {_kind(reading.sample(s)) for s in (0, 1)} == {"integers"}:
        return None
    for column, ids in _compared_columns(reading):
        is_end = np.zeros(ids.max() + 2, bool)
        is_end[ids[:, :2]] = True
        # The winner of a match is one of its row's own ends, and says nothing.
        others = ids[(ids[:, 2] != ids[:, 0]) & (ids[:, 2] != ids[:, 1]) & (ids[:, 2] >= 0), 2]
        shared = np.count_nonzero(is_end[others])
        if shared > (0 if reading.are_disjoint else len(ids) // 2):
            return (
                f"column {column + 1} seems to name vertices too; {NAME_THE_ENDS}, quote names "
                "that hold spaces, or name the --format (adjlist or sif)"
            )
    return None


def _words_after_the_ends(reading: _Reading) -> str | None:
    """Sides that share no vertex have only their place to show that they are the ends."""
    edges = reading.edges
    if not reading.are_disjoint or edges.header or not reading.further:
        return None
    third, fourth = (edges.column(edges.columns[1] + step) for step in (1, 2))
    if not third or not all(cell[0].isalpha() for cell in third):
        return None
    are_halves = not edges.table.separator and fourth and _kind(fourth) == _kind(reading.sample(1))
    if are_halves or (reading.count > 2 and len(set(third)) > len(set(reading.sample(1)))):
        return f"nothing shows which columns hold the vertices; {NAME_THE_ENDS}"
    return None


SIGNS: tuple[Callable[[_Reading], str | None], ...] = (
    _header_of_pandas,
    _square_of_cells,
    _endless_row,
    _later_header,
    _cut_names,
    _row_numbers,
    _few_values,
    _vertices_elsewhere,
    _words_after_the_ends,
    _values_of_vertices,
    _mostly_loops,
)


def check_reading(edges: EdgeTable, ends: Ends) -> None:
    """Raise InputError at the first sign that these columns are no edge list."""
    source, reading = edges.source, _Reading(edges, ends)
    if source.insists or not reading.count or not edges.rows:
        return
    if cause := _size_line(reading) or _lists_in_cells(reading):
        raise source.error(f"{cause}, or use {INSIST}", edges.rows[0].position)
    if ends.ragged >= 0 and not (edges.header or source.format_given):
        raise source.error(
            "this row and the first differ in length; quote names that hold spaces, use "
            f"--format adjlist for lists of neighbours, or use {INSIST} for the first two columns",
            ends.ragged,
        )
    for sign in () if edges.is_declared else SIGNS:
        if cause := sign(reading):
            raise source.error(f"{cause}, or use {INSIST}", edges.rows[0].position)
