"""An edge list's layout is its titles and header, and where its rows begin."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from maxclique_core.graphs.cells import split_row
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.catalogue import suffix_of
from maxclique_mpi.formats.edge_list.columns import (
    Choice,
    Columns,
    choose_columns,
    is_column_number,
)
from maxclique_mpi.formats.request import SEPARATOR_NAMES
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import INTEGER, NUMBER, TICK, WORDS
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.text.table import COMMENTS, SEPARATORS, Row, Table

TOO_WIDE = "more cells than the header has; put names in quotes, and title every column"
RAGGED = (
    "this row and the first differ in length; quote names that hold spaces, "
    "use --format adjlist for lists of neighbours"
)
KONECT_BANNER = re.compile(rb"\s*% *(sym|asym|bip)\b[ \t]*(\w*)")
# networkx, igraph, KONECT and the Network Repository define these as two ends, then a value.
ORDERED_SUFFIXES = (".edgelist", ".edges", ".el", ".wel", ".ncol", ".konect")


@dataclass
class EdgeTable:
    table: Table
    #: The edges begin at `start`, and `rows` are the first of them.
    start: int
    rows: Sequence[Row]
    header: list[str] = field(default_factory=list)
    #: The header is a comment, which need not title every column.
    is_commented: bool = False
    #: This is 1 if the first column numbers the rows.
    first: int = 0

    @property
    def source(self) -> Source:
        return self.table.source

    @property
    def width(self) -> int:
        return self.rows[0].width if self.rows else 0

    def column(self, index: int) -> list[str]:
        """Return the first cells of a column that are not empty."""
        rows = self.rows
        if index >= tuning.SAMPLE_COLUMNS:
            rows = [self.table.row_at(row.position, index + 1) for row in rows]
        return [cell for row in rows for cell in row.cells[index : index + 1] if cell]

    def command(self, names: Sequence[str | int]) -> str:
        flags = [*self.source.request.flags, "--columns", *map(str, names)]
        return shlex.join(["maxclique", self.source.path, *flags])

    @cached_property
    def view(self) -> Columns:
        source = self.source
        # Rows that are wider than their header may be shifted against it.
        is_short = 0 < len(self.header) < self.width and not source.request.columns
        is_stacked = self.header[:2] == ["", ""]  # pandas leaves a stacked matrix's ends untitled
        has_mark = suffix_of(source.name) in ORDERED_SUFFIXES or KONECT_BANNER.match(source.data)
        is_ordered = is_short or is_stacked or bool(has_mark and not self.header)
        return Columns(
            [] if is_short and not self.is_commented else self.header,
            max(2, len(self.header), *(row.width for row in self.rows)),
            self.column,
            lambda columns: self.table.columns(self.start, *columns)[1],
            self.command,
            self.first,
            is_ordered,
            source.insists,
            self.table.margin,
        )

    @cached_property
    def choice(self) -> Choice:
        try:
            return choose_columns(self.view, self.source.request)
        except InputError as error:
            if str(error).startswith(self.source.name):
                raise
            odd = next((row for row in self.rows if row.width != self.width), None)
            if odd and not (self.header or self.source.request.columns):
                cause = f"{RAGGED}, or give the table a header"
                raise self.source.error(cause, odd.position) from None
            raise self.source.error(str(error)) from None

    @property
    def columns(self) -> tuple[int, int]:
        return self.choice.ends

    def further_columns(self) -> list[int]:
        width = max((len(row.cells) for row in self.rows), default=0)
        return [index for index in range(self.first, width) if index not in self.columns]

    @property
    def naming(self) -> str:
        """Return the flag that confirms these columns."""
        return shlex.join(["--columns", *(str(self.view.name(column)) for column in self.columns)])

    @property
    def splitting(self) -> str:
        """Return the flag that confirms the separator, after a space."""
        return f" --separator {SEPARATOR_NAMES.get(self.table.separator, self.table.separator)}"

    @property
    def insisting(self) -> str:
        """Return the flags that take every cell of these columns as it is."""
        return "--format edgelist" + f" {self.naming}" * (self.columns != (0, 1))


def _named_titles(source: Source) -> set[str]:
    names = (str(name) for name in source.request.columns if not is_column_number(name))
    return {name.lstrip("#% ").casefold() for name in names}


def _has_titles(cells: Sequence[str], named: set[str]) -> bool:
    return bool(named) and named <= {cell.lstrip("#% ").casefold() for cell in cells}


def commented_header(table: Table) -> tuple[int, list[str]] | None:
    """Find a comment above the rows that titles them, as PLINK's `#IID1` and SNAP's do."""
    source, named = table.source, _named_titles(table.source)
    width = max((row.width for row in table.rows[-2:]), default=0)
    top = next((row.position for row in table.rows if row.width >= width), len(source.data))
    found = None
    for position, line in islice(source.heads(), tuning.SAMPLE_ROWS):
        if position >= top:
            break
        if line.lstrip(" \t" + SEPARATORS)[:1] not in COMMENTS:
            continue
        text = source.line_at(position).lstrip(COMMENTS + " ")
        cells = split_row(text.encode(), 0, table.separator.encode(), len(text))[0]
        if len(cells) < 2 or (table.separator == "\t" and len(cells) > width and not cells[0]):
            cells = re.split(r"[\s,;]+", text.strip())
        is_paired = max(titles.titled_pairs(cells).values(), default=0) >= titles.LIKELY
        ends = titles.end_columns(cells)
        fits = not table.rows or len(cells) == width or (ends == (0, 1) and len(cells) <= 4)
        is_tight = line.lstrip()[1:2].isalpha() and len(cells) > 1
        is_named = _has_titles(cells, named) and (fits or is_tight)
        if is_named or ((is_paired or ends) and fits) or (titles.tool_of(cells) and is_tight):
            found = position, cells
    if found and any(row.position < found[0] and row.width > 1 for row in table.rows[1:]):
        return None
    return found


def _is_numeric_edge(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(INTEGER.fullmatch, cells[:2]))


def _is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) or WORDS.get(cell, TICK) != TICK


def _titles_numbers(cells: list[str], body: list[list[str]]) -> bool:
    """Tell whether a row has text above a column of numbers."""
    if len(cells) < 3 or not body:
        return False
    has_number = any(map(NUMBER.fullmatch, cells))
    recurs = not {*cells[:2]}.isdisjoint(cell for row in body for cell in row[:2])
    if has_number and recurs:
        return False  # It is a row like the others, with a damaged value.
    for column, cell in enumerate(cells):
        below = [cell for row in body for cell in row[column : column + 1] if cell]
        is_text = cell and not _is_value(cell) and titles.plain(cell) not in ("na", "nan", "null")
        is_telling = column > 1 or (len(body) > 2 and not has_number)
        is_telling &= len(below) == len(body) or not recurs
        if is_text and is_telling and below and all(map(_is_value, below)):
            return not has_number or any(map(NUMBER.fullmatch, below))
    return False


def _names_the_ends(cells: list[str], body: list[list[str]]) -> bool:
    """Tell whether a row titles the ends, and is no edge between the likes of node1 and node2."""
    if titles.tool_of(cells):
        return True
    pairs = [pair for pair, weight in titles.titled_pairs(cells).items() if weight]
    ends = titles.end_columns(cells) or next(iter(pairs), None)
    if not ends:
        return False
    below = {cell for row in body if row != cells for cell in row}
    if numbered := re.fullmatch(r"(.+)[12]", cells[ends[0]]):
        below = {re.sub(r"\d+$", "", cell) for cell in below}
        return numbered[1] not in below
    return below.isdisjoint(cells[end] for end in ends)


def _is_made_up_header(cells: list[str], body: list[list[str]]) -> bool:
    """Tell whether pandas or R made up this row for untitled columns, or for row numbers."""
    if len(cells) > 2 and not cells[0]:
        is_counted = titles.first_default([cell for cell in cells if cell][:2]) is not None
        return not body or (
            all(row[0] for row in body) and (is_counted or not any(map(NUMBER.fullmatch, cells)))
        )
    if len(cells) < 2 or not body or titles.first_default(cells) is None:
        return False
    if all(len(row) == len(cells) + 1 for row in body) and _counts_rows(body):
        return True
    return cells[0] == "0" and not any(NUMBER.fullmatch(c) for row in body for c in row[:2])


def _preamble_length(rows: list[list[str]], source: Source) -> tuple[int, bool]:
    """Count the rows that are titles or a header, and tell whether the last is a header."""
    width = len(rows[-1])
    for index, cells in enumerate(rows[: tuning.MAX_TITLE_LINES]):
        body = rows[index + 1 :]
        is_header = _names_the_ends(cells, body) or _is_made_up_header(cells, body)
        if is_header and all(len(title) != len(cells) for title in rows[:index]):
            return index + 1, True
    count = next((index for index, row in enumerate(rows) if _is_numeric_edge(row)), len(rows))
    are_edges_below = all(map(_is_numeric_edge, rows[count:]))
    if 0 < count < min(len(rows), tuning.MAX_TITLE_LINES) and are_edges_below:
        like_edges = [row for row in rows[:count] if len(row) == width]
        has_number = any(NUMBER.fullmatch(cell) for row in like_edges for cell in row[:2])
        is_row = any(len(row) > 2 and any(map(NUMBER.fullmatch, row)) for row in like_edges)
        is_row |= bool(source.request.columns) and any(not row[0] for row in rows[:count])
        is_told = source.format or bool(source.request.columns)
        if not (has_number or is_row) and (len(like_edges) < 2 or not is_told):
            return count, len(rows[count - 1]) == width
    count = 0
    while count < min(tuning.MAX_TITLE_LINES, len(rows) - 1) and len(rows[count]) < 2:
        count += 1
    is_header = _titles_numbers(rows[count], rows[count + 1 :])
    return count + is_header, is_header


def _counts_rows(rows: list[list[str]]) -> bool:
    """Tell whether the first column is 0, 1, 2 or 1, 2, 3."""
    first = [row[0] for row in rows]
    return first[0].isdigit() and titles.first_default(first) is not None


def _lacks_first_title(edges: EdgeTable, header: Row) -> bool:
    """Tell whether the header leaves out a column of row numbers, as R and printed frames do."""
    rows, first = [row.cells for row in edges.rows], edges.column(0)
    if edges.width != len(edges.header) + 1 or edges.width < 3 or len(set(first)) < len(rows):
        return False
    title, line = map(edges.source.head_at, (header.position, edges.rows[0].position))
    is_quoted = line.startswith('"') and not all(f'"{cell}"' in line for cell in rows[0])
    if not all(map(INTEGER.fullmatch, first)):
        return is_quoted and title.startswith('"') and not edges.table.separator
    are_names = not any(map(NUMBER.fullmatch, edges.column(1) + edges.column(2)))
    is_indented = title[0] == " " and first[0] == "0"
    is_marked = is_quoted or (is_indented and _counts_rows(rows))
    return are_names or is_marked or titles.first_default(edges.header) == 0


def _take_header(edges: EdgeTable, header: Row) -> None:
    source = edges.source
    edges.header = edges.table.names_at(header.position)
    edges.rows = [row for row in edges.rows if row.cells != header.cells]
    if _lacks_first_title(edges, header):
        edges.header, edges.first = ["", *edges.header], 1
    cells = edges.header
    if not edges.first and len(cells) > 2 and cells[1] and titles.is_titled(cells[0], titles.INDEX):
        if all(map(INTEGER.fullmatch, edges.column(0))):
            edges.first = 1
        elif not (source.request.columns or titles.end_columns(cells)):
            raise source.error(
                "the first column has no title and no row numbers; a matrix must be square, with "
                "the same names on both sides; for a list of edges, use --columns FROM TO",
                header.position,
            )
    if edges.width <= len(cells) or (source.request.columns and not _named_titles(source)):
        return
    # A first column without a repeat could be the untitled one.
    may_shift = len(set(edges.column(0))) == len(edges.rows) and all(edges.rows[0].cells)
    may_shift &= not source.insists
    is_elsewhere = titles.end_columns(cells) not in (None, (0, 1))
    if may_shift or is_elsewhere or edges.columns != (0, 1) or source.rule:
        raise source.error(TOO_WIDE, edges.rows[0].position)


def _skip_titles(table: Table, rows: Sequence[Row]) -> None:
    for row in rows:
        if re.fullmatch(r"[\d\s,;]+", table.source.head_at(row.position)):
            raise table.source.line_error(
                "is not an edge; put # before it if it only gives the size, "
                "or name the file's --format",
                row.position,
            )
        table.note_title(row)


def _unsplit(table: Table) -> InputError:
    """Offer a mark that each of the rows has once."""
    lines = [row.cells[0] for row in table.rows]
    marks = (m for m in "-:=>/~&+_" if all(line.count(m) == 1 for line in lines[len(lines) > 1 :]))
    fix = "put a space, a tab or a comma between them"
    if mark := next(marks, None):
        fix = f"if {mark!r} stands between them, use --separator {shlex.quote(mark)}"
    return table.source.error(
        f"expected two vertices, but all rows are like {shown(lines[-1])}; {fix}"
    )


def find_layout(source: Source, has_header: bool = False) -> EdgeTable:
    """`has_header` makes a header of the first row, if no other is."""
    table, named = Table.of(source), _named_titles(source)
    rows = table.rows
    if rows and max(row.width for row in rows) < 2:
        raise _unsplit(table)
    tops = enumerate(rows[: tuning.MAX_TITLE_LINES + 1] if named else ())
    titled = next((i for i, row in tops if _has_titles(table.names_at(row.position), named)), None)
    count, is_header = _preamble_length([row.cells for row in rows], source) if rows else (0, False)
    comment = commented_header(table)
    if comment and is_header and any(map(NUMBER.fullmatch, rows[count - 1].cells)):
        is_header = False
    if titled is not None:
        count, is_header = titled + 1, True
    elif comment and not is_header:
        position, cells = comment
        _skip_titles(table, [row for row in rows if row.position < position])
        below = [row for row in rows if row.position > position]
        start = max(table.start, source.after(position))
        return EdgeTable(table, start, below, cells, is_commented=True)
    elif not is_header and rows and (has_header or named):
        count, is_header = count + 1, True
    _skip_titles(table, rows[: count - is_header])
    start = source.after(rows[count - 1].position) if count else table.start
    edges = EdgeTable(table, start, rows[count:])
    if is_header:
        _take_header(edges, rows[count - 1])
    return edges
