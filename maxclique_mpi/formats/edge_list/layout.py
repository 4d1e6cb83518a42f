"""The layout of an edge list: its titles and header, and which columns to read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import INTEGER, NUMBER, WORDS
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.text.table import COMMENTS, MAX_TITLE_LINES, SAMPLE_ROWS, Row, Table

INSIST = "--format edgelist"
NAME_THE_ENDS = "title the two columns of vertices 'source' and 'target'"
TOO_WIDE = "more cells than the header has; put names in quotes, and title every column"


@dataclass
class EdgeTable:
    table: Table
    #: Where the edges begin, and the first of them.
    start: int
    rows: Sequence[Row]
    columns: tuple[int, int] = (0, 1)
    header: list[str] = field(default_factory=list)
    #: A header, or a comment, says which columns are the ends.
    is_declared: bool = False

    @property
    def source(self) -> Source:
        return self.table.source

    @property
    def width(self) -> int:
        return self.rows[0].width if self.rows else 0

    def column(self, index: int) -> list[str]:
        """The first cells of a column that are not empty."""
        return [cell for row in self.rows for cell in row.cells[index : index + 1] if cell]

    def further_columns(self) -> list[int]:
        """The columns besides the ends, and besides row numbers that no header declares."""
        width = max((len(row.cells) for row in self.rows), default=0)
        first = 0 if self.is_declared else self.columns[0]
        return [index for index in range(first, width) if index not in self.columns]

    def value_column(self) -> int | None:
        """The column of the edges' weights, if it is clear."""
        numeric = [
            index
            for index in self.further_columns()
            if all(NUMBER.fullmatch(cell) or cell in WORDS for cell in self.column(index))
        ]
        titled = [c for c, title in enumerate(self.header) if titles.plain(title) == "weight"]
        if titled and titled[0] not in self.columns:
            return titled[0]
        if self.header and len(self.header) > max(numeric, default=0):
            return titles.value_column(self.header, numeric)
        return self.columns[1] + 1 if self.columns[1] + 1 in numeric else None


def commented_header(source: Source) -> list[str]:
    """The titles in a leading comment that names the ends, as `# FromNodeId ToNodeId` does."""
    for _, line in islice(source.heads(), SAMPLE_ROWS):
        if line.lstrip()[0] not in COMMENTS:
            break
        cells = re.split(r"[\s,;]+", line.strip(COMMENTS + " \t"))
        if len(cells) <= 4 and titles.end_columns(cells):
            return cells
    return []


def has_commented_header(source: Source) -> bool:
    return titles.end_columns(commented_header(source)) == (0, 1)


def _is_numeric_edge(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(INTEGER.fullmatch, cells[:2]))


def _titles_numbers(cells: list[str], body: list[list[str]]) -> bool:
    """Whether a row has text above a further column of numbers, or above row numbers."""
    may_title_numbers = min(len(cells), len(body)) > 2 and not any(map(NUMBER.fullmatch, cells))
    return bool(body) and any(
        not NUMBER.fullmatch(cell)
        and titles.plain(cell) not in ("", "na", "nan", "null", "none", "inf")
        and all(column < len(row) and NUMBER.fullmatch(row[column]) for row in body)
        for column, cell in enumerate(cells)
        if column > 1 or (column == 0 and may_title_numbers)
    )


def _names_the_ends(cells: list[str], body: list[list[str]]) -> bool:
    """Whether a row is a header of the ends, and no edge between the likes of node1 and node2."""
    ends = titles.end_columns(cells)
    if not ends:
        return False
    below = {cell for row in body if row != cells for cell in row}
    if numbered := re.fullmatch(r"(.+)[12]", cells[ends[0]]):
        below = {re.sub(r"\d+$", "", cell) for cell in below}
        return numbered[1] not in below
    return below.isdisjoint(cells[end] for end in ends)


def _is_made_up_header(cells: list[str], body: list[list[str]]) -> bool:
    """Whether pandas or R wrote this row for columns that had no titles, or for row numbers."""
    if len(cells) > 2 and not cells[0]:
        return True
    if len(cells) < 2 or not body or titles.first_default(cells) is None:
        return False
    if all(len(row) == len(cells) + 1 for row in body) and _counts_rows(body):
        return True
    return cells[0] == "0" and not any(NUMBER.fullmatch(c) for row in body for c in row[:2])


def _preamble_length(rows: list[list[str]], format_given: bool) -> tuple[int, bool]:
    """How many rows are titles or a header, and whether the last of them is a header."""
    width = len(rows[-1])
    for index, cells in enumerate(rows[:MAX_TITLE_LINES]):
        body = rows[index + 1 :]
        is_header = _names_the_ends(cells, body) or _is_made_up_header(cells, body)
        if is_header and all(len(title) != len(cells) for title in rows[:index]):
            return index + 1, True
    count = next((index for index, row in enumerate(rows) if _is_numeric_edge(row)), len(rows))
    if 0 < count < min(len(rows), MAX_TITLE_LINES) and all(map(_is_numeric_edge, rows[count:])):
        like_edges = [row for row in rows[:count] if len(row) == width]
        has_number = any(NUMBER.fullmatch(cell) for row in like_edges for cell in row[:2])
        if not has_number and (len(like_edges) < 2 or not format_given):
            return count, len(rows[count - 1]) == width
    count = 0
    while count < min(MAX_TITLE_LINES, len(rows) - 1) and len(rows[count]) < 2:
        count += 1
    is_header = _titles_numbers(rows[count], rows[count + 1 :])
    return count + is_header, is_header


def _counts_rows(rows: list[list[str]]) -> bool:
    """Whether the first column is 0, 1, 2 or 1, 2, 3."""
    first = [row[0] for row in rows]
    return first[0].isdigit() and titles.first_default(first) is not None


def _has_row_numbers(edges: EdgeTable, header: Row | None) -> bool:
    """Whether the first column surely numbers the rows, though no title says so."""
    rows, first = [row.cells for row in edges.rows], edges.column(0)
    if not rows or edges.width < 3 or len(set(first)) < len(rows):
        return False
    if not all(map(INTEGER.fullmatch, first)):
        return False
    are_names = not any(map(NUMBER.fullmatch, edges.column(1) + edges.column(2)))
    if header is None:
        are_alike = not set(edges.column(1)).isdisjoint(edges.column(2))
        return are_names and are_alike and not edges.source.insists
    # R and printed frames leave the numbers' column out of the header.
    line = edges.source.head_at(edges.rows[0].position)
    is_quoted = line.startswith('"') and not all(f'"{cell}"' in line for cell in rows[0])
    is_indented = edges.source.head_at(header.position)[0] == " " and first[0] == "0"
    is_marked = is_quoted or (is_indented and _counts_rows(rows))
    return edges.width == len(edges.header) + 1 and (
        are_names or is_marked or titles.first_default(edges.header) == 0
    )


def _choose_columns(edges: EdgeTable, header: Row) -> None:
    source, cells = edges.source, edges.header
    if ends := titles.end_columns(cells):
        edges.columns = ends
        # Made-up titles say nothing, and rows wider than their header may be shifted.
        is_made_up = len(cells) > 3 and titles.first_default(cells[ends[0] :]) is not None
        is_header = _names_the_ends(cells, [row.cells for row in edges.rows])
        edges.is_declared = is_header and edges.width <= len(cells) and not is_made_up
        if edges.width > len(cells) and ends != (0, 1):
            raise source.error(TOO_WIDE, edges.rows[0].position)
    elif len(cells) > 2 and not cells[0] and not cells[1]:  # a stacked matrix of pandas
        pass
    elif len(cells) > 2 and titles.is_titled(cells[0], titles.INDEX):
        numbers = edges.column(0)
        if not all(map(INTEGER.fullmatch, numbers)):
            raise source.error(
                "the first column has no title and no row numbers; a matrix must be square, "
                f"with the same names on both sides; for a list of edges, {NAME_THE_ENDS}",
                header.position,
            )
        edges.columns = 1, 2
        edges.is_declared = len(cells) == 3 and titles.first_default(cells[1:]) is not None
    elif len(cells) > 2 and titles.plain(cells[0]) in ("id", "edge", "edgeid"):
        raise source.error(NAME_THE_ENDS, header.position)
    else:
        source.note(f"took {shown(source.head_at(header.position))} for a header", header.position)
    for column in () if edges.is_declared or source.insists else edges.columns:
        if titles.is_no_vertex(cells[column]):
            cause = f"the column {shown(cells[column])} seems to hold no vertices"
            raise source.error(f"{cause}; {NAME_THE_ENDS}, or use {INSIST}", header.position)


def _skip_titles(table: Table, rows: Sequence[Row]) -> None:
    for row in rows:
        line = table.source.head_at(row.position)
        if re.fullmatch(r"[\d\s,;]+", line):
            raise table.source.error(
                f"{shown(line)} is not an edge; put # before it if it only gives the size, "
                "or name the file's --format",
                row.position,
            )
        table.note_title(row)


def find_layout(table: Table) -> EdgeTable:
    source, rows = table.source, table.rows
    comment = commented_header(source)
    ends = titles.end_columns(comment)
    if ends == (0, 1) or (ends and rows and rows[0].width == len(comment)):
        return EdgeTable(table, table.start, rows, ends, is_declared=True)
    if not rows:
        return EdgeTable(table, table.start, rows)
    count, has_header = _preamble_length([row.cells for row in rows], source.format_given)
    _skip_titles(table, rows[: count - has_header])
    start = source.after(rows[count - 1].position) if count else table.start
    edges = EdgeTable(table, start, rows[count:])
    header = rows[count - 1] if has_header else None
    if header:
        edges.header = table.names_at(header.position)
        edges.rows = [row for row in edges.rows if row.cells != header.cells]
    if _has_row_numbers(edges, header):
        edges.columns = 1, 2
        edges.header = ["", *edges.header] if has_header else []
    if header:
        _choose_columns(edges, header)
    return edges
