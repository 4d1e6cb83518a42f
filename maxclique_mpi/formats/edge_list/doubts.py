"""A table may show signs of being misread, though only two of its columns could be the ends.

It may be no edge list at all. Each such sign returns its cause, or None, and only a flag that
answers it overrules it. Or some names may be damage: mangled numbers, near twins and stray rows.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from maxclique_core.graphs.cells import CellScan
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.edge_list.columns import NAMES, is_column_number, kind_of
from maxclique_mpi.formats.edge_list.ends import Ends
from maxclique_mpi.formats.edge_list.layout import KONECT_BANNER, RAGGED, EdgeTable
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import INTEGER, NUMBER, cell_value
from maxclique_mpi.formats.text.source import Source, shown

FLAGS = {"0", "1"}
# A sign, leading zeros, a zero fraction or an exponent is not a number's plainest spelling.
UNUSUAL_NUMBER = re.compile(r"\n[+0][\d.]|\.0+\n|[eE]\+")
DIGITS = re.compile(r"\d+")


class _Reading:
    def __init__(self, edges: EdgeTable, ends: Ends) -> None:
        self.edges, self.ends, self.pairs = edges, ends, ends.pairs
        self.count = len(ends.pairs)
        self.further = edges.further_columns()

    def is_distinct(self, side: int) -> bool:
        """Tell whether no vertex comes twice on this side."""
        first = self.pairs[: tuning.SCREENED_ROWS, side].tolist()
        return len(set(first)) == len(first) and bool(np.diff(np.sort(self.pairs[:, side])).all())

    def has_two_values(self, side: int) -> bool:
        """Tell whether this side has at most two distinct vertices."""
        column = self.pairs[:, side]
        values = set(column[: tuning.SCREENED_ROWS].tolist())
        return len(values) <= 2 and bool(((column == min(values)) | (column == max(values))).all())

    @cached_property
    def are_disjoint(self) -> bool:
        """Tell whether the two sides of a list of names share none."""
        if self.ends.names is None:
            return False
        is_tail = np.zeros(len(self.ends.names), bool)
        is_tail[self.pairs[:, 0]] = True
        return not is_tail[self.pairs[:, 1]].any()

    def sample(self, side: int) -> list[str]:
        return self.edges.column(self.edges.columns[side])

    def title(self, side: int) -> str:
        return f"column {self.edges.columns[side] + self.edges.table.margin + 1}"


def could_be_size(edges: EdgeTable, ends: Ends) -> bool:
    pairs, rest = ends.pairs, len(ends.pairs) - 1
    if ends.names is not None or rest < 2 or edges.header:
        return False
    if edges.source.format or KONECT_BANNER.match(edges.source.data):
        return False
    vertex_count, edge_count = pairs[0].tolist()
    is_doubled = rest > tuning.SAMPLE_ROWS and (2 * edge_count == rest or edge_count == 2 * rest)
    is_size_line = edges.rows[0].cells[1:] == [str(vertex_count), str(rest)]  # Matrix Market has it
    if edges.source.request.columns and (edges.columns != (0, 1) or edges.width > 2 + is_size_line):
        return False
    return (edge_count == rest or is_size_line or is_doubled) and pairs[1:].max() <= vertex_count


def _header_of_pandas(reading: _Reading) -> str | None:
    """`0,1` is an edge, and also what pandas writes above columns without titles."""
    edges, pairs = reading.edges, reading.pairs
    cells = edges.rows[0].cells
    if edges.header or not edges.table.separator or cells[0] != "0" or reading.count < 2:
        return None
    if titles.first_default(cells) is None:
        return None
    is_apart = reading.count >= tuning.FEW_ROWS and pairs[1:].min() > pairs[0].max()
    have_integers = (any(map(INTEGER.fullmatch, edges.column(c)[1:])) for c in range(len(cells)))
    if is_apart or (len(cells) > 2 and not all(have_integers)):
        return "could be a header or an edge; put # before it if it is a header"
    return None


def _square_of_cells(reading: _Reading) -> str | None:
    edges = reading.edges
    if edges.width < tuning.WIDE or abs(reading.count - edges.width) > 3:
        return None
    if edges.width < 2 * tuning.WIDE and not reading.is_distinct(0):
        return None
    if any(kind_of(edges.column(column)) == NAMES for column in reading.further[1:-1]):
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


def _mostly_loops(reading: _Reading) -> str | None:
    for pairs in (reading.pairs[: tuning.SCREENED_ROWS], reading.pairs):
        loops = np.count_nonzero(pairs[:, 0] == pairs[:, 1])
        if len(pairs) < tuning.FEW_ROWS or 2 * loops <= len(pairs):
            return None
    return "most rows would join a vertex to itself"


def _few_values(reading: _Reading) -> str | None:
    """Look for a column of kinds or flags. Around one or two hubs, edges would not repeat."""
    for side in (1, 0):
        if reading.count < tuning.FEW_ROWS - 1 or not reading.has_two_values(side):
            continue
        values = set(reading.sample(side))
        if reading.further:
            first = reading.pairs[: tuning.SCREENED_ROWS].tolist()
            distinct = len(set(map(tuple, first)))
            repeats = len(first) >= tuning.FEW_ROWS and 4 * distinct <= 3 * len(first)
            is_sign = repeats or (side == 1 and values == set(reading.edges.column(2)) == FLAGS)
        else:
            is_apart = reading.are_disjoint or values == FLAGS
            is_long = side == 1 and len(values) == 2 and reading.count >= tuning.SOME_ROWS
            is_sign = is_apart and is_long and reading.is_distinct(0)
        if is_sign:
            found = " and ".join(map(shown, sorted(values)))
            return f"{reading.title(side)} holds only {found}"
    return None


def _values_of_vertices(reading: _Reading) -> str | None:
    if not reading.are_disjoint:
        return None
    for side in (0, 1):
        values = [cell_value(cell) for cell in reading.sample(side)]
        if not any(map(math.isnan, values)) and any(math.isfinite(v) and v % 1 for v in values):
            return f"{reading.title(side)} holds fractions, which name no vertices"
    kinds = {kind_of(reading.sample(side)) for side in (0, 1)}
    if len(kinds) == 2 and reading.count >= tuning.FEW_ROWS and reading.is_distinct(0):
        return "this looks like a table of vertices with a row for each"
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


def _shifted_cells(reading: _Reading) -> str | None:
    """In rows of several lengths, a further cell that is a vertex may belong to a name."""
    edges, names = reading.edges, reading.ends.names
    if reading.ends.ragged < 0 or not names or (edges.header and not edges.is_commented):
        return None
    rows = [*edges.rows, edges.table.row_at(reading.ends.ragged)]
    shortest = min(row.width for row in rows)
    further = {cell for row in rows for cell in row.cells[shortest:] if not NUMBER.fullmatch(cell)}
    return None if further.isdisjoint(names) else RAGGED


Sign = Callable[[_Reading], str | None]
#: These doubt that the names are whole, which only --separator answers.
SIGNS_OF_SPLITTING: tuple[Sign, ...] = (_cut_names, _shifted_cells)
#: These doubt that the columns hold vertices, which --columns or a header answers.
SIGNS_OF_COLUMNS: tuple[Sign, ...] = (
    _square_of_cells,
    _few_values,
    _values_of_vertices,
    _mostly_loops,
)


def _check_rows(reading: _Reading) -> None:
    """Doubt that every row is an edge, which --format edgelist answers."""
    edges, source = reading.edges, reading.edges.source
    size = "could be an edge or the graph's size; put # before it if it is the size"
    if cause := size if could_be_size(edges, reading.ends) else _header_of_pandas(reading):
        raise source.line_error(f"{cause}, or use {edges.insisting}", edges.rows[0].position)
    # Between blanks, a missing cell or a space in a name shifts the columns after it.
    is_named = bool(source.request.columns)
    has_words = is_named and NAMES in map(edges.view.kind, edges.columns)
    may_shift = not edges.table.separator and (edges.columns != (0, 1) or source.rule or has_words)
    is_open = not (edges.header and not edges.is_commented) and not source.format
    if reading.ends.ragged >= 0 and (may_shift or (is_open and not is_named)):
        raise source.error(
            f"{RAGGED}, or use {edges.insisting}{edges.splitting * bool(_shifted_cells(reading))} "
            f"if {reading.title(0)} and {reading.title(1)} always hold the vertices",
            reading.ends.ragged,
        )
    if cause := _later_header(reading) or _lists_in_cells(reading):
        raise source.error(f"{cause}, or use {edges.insisting}")


def check_reading(edges: EdgeTable, ends: Ends) -> None:
    """Raise InputError at the first sign that these columns are no edge list."""
    source, reading = edges.source, _Reading(edges, ends)
    if not reading.count or not edges.rows:
        return
    if not source.insists:
        _check_rows(reading)
    for sign in SIGNS_OF_SPLITTING * (source.request.separator is None):
        if cause := sign(reading):
            fix = f"if the names are right as they are, use{edges.splitting}"
            raise source.error(f"{cause}; {fix}", edges.rows[0].position)
    for sign in SIGNS_OF_COLUMNS * (not (source.insists or edges.choice.is_declared)):
        if cause := sign(reading):
            names = ["FROM", "TO"] if reading.further else list(map(edges.view.name, edges.columns))
            fix = f"if the rows are edges, name their ends: {edges.command(names)}"
            raise source.error(f"{cause}; {edges.view.listing()}; {fix}", edges.rows[0].position)


def _check_spellings(edges: EdgeTable, ends: Ends, names: list[str], numbers: list[int]) -> None:
    if not UNUSUAL_NUMBER.search("\n".join(["", *(names[vertex] for vertex in numbers), ""])):
        return
    spellings: dict[str, str] = {}
    for vertex in numbers:
        name = names[vertex]
        value = re.sub(r"^\+?0*(?=\d)|\.0+$", "", name)
        if re.search(r"[eE]\+", name) and not re.fullmatch(r"\d\.\d{15,}e\+\d+", name):
            cause = f"{shown(name)} looks like a number that a spreadsheet has rounded"
        elif spellings.setdefault(value, name) != name:
            cause = f"{shown(spellings[value])} and {shown(name)} could be one vertex or two"
        else:
            continue
        fix = f"use {edges.insisting} to take it as a name"
        raise edges.source.error(f"{cause}; {fix}", ends.first_use(vertex))


def _folded(text: str) -> str:
    """Remove differences of case, width, spacing and final punctuation from lines of names."""
    text = unicodedata.normalize("NFKC", text).lower()
    if "  " in text or "\t" in text:
        text = re.sub(r"[ \t]+", " ", text)
    if any(mark in text and f"{mark}\n" in text for mark in ".,;"):
        text = "\n".join([name.rstrip(".,;") for name in text.split("\n")])
    return text


def _warn_of_twins(source: Source, ends: Ends, names: list[str]) -> None:
    text = "\n".join([*names, ""])
    folded = _folded(text)
    if folded == text:
        return
    # A letter before each name keeps the scan from passing over any.
    keys = CellScan(("_" + folded.replace("\n", "\n_")).encode(), 0, b"\n", b"n").ids[: len(names)]
    repeats = np.flatnonzero(np.diff(np.maximum.accumulate(keys), prepend=-1) == 0)
    for vertex in repeats[~ends.is_number[repeats]]:
        if len(names[vertex]) > 1:
            twin = names[np.argmax(keys == keys[vertex])]
            cause = f"{shown(twin)} and {shown(names[vertex])} count as two vertices"
            source.warn(cause, ends.first_use(vertex))
            return


def _is_like(cell: str, below: Sequence[str]) -> bool:
    """Tell whether a cell is one of those below it, or differs from one only in its digits."""
    return DIGITS.sub("0", cell) in {DIGITS.sub("0", other) for other in below}


def _header_error(edges: EdgeTable, top: list[str]) -> InputError:
    source, table, row = edges.source, edges.table, edges.rows[0]
    header = [""] * table.margin + [f"c{column + 1}" for column in range(row.width)]
    for column, title in zip(edges.columns, ("source", "target"), strict=True):
        header[table.margin + column] = title
    run = "" if any(map(is_column_number, top)) else f" or run {edges.command(top)}"
    return source.line_error(
        "could be a header or an edge; if it is a header, "
        f"put # before it{run}; if it is an edge, put the line "
        f"{(table.separator or ' ').join(header)!r} above it",
        row.position,
    )


def has_untold_header(edges: EdgeTable, ends: Ends) -> bool:
    """Tell whether a first row of names that never recur is a header. Stop if nothing shows."""
    source, pairs, names, is_number = edges.source, ends.pairs, ends.names, ends.is_number
    if edges.header or names is None or len(pairs) < 2:
        return False
    is_worded = not is_number[pairs[0]].any() or not is_number[pairs[0].max() + 1 :].any()
    if not is_worded or pairs[1:].min() <= pairs[0].max():
        return False
    row, top, others = edges.rows[0], [names[v] for v in pairs[0]], names[2 : tuning.SAMPLED_NAMES]
    further = [column for column in edges.further_columns() if column < len(row.cells)]
    for cell, below in ((row.cells[c], edges.column(c)[1:]) for c in further):
        if cell and (kind_of([cell]) != NAMES or _is_like(cell, below)):
            return False
    if source.insists:
        line = shown(source.head_at(row.position))
        source.warn(f"took {line} for an edge; put # before it if it is a header", row.position)
        return False
    if source.request.columns:
        if all(_is_like(name, others) for name in top):
            return False
        is_subject = titles.is_titled(top[0][:-1], titles.SUBJECT)
        is_twin = is_subject and (0, 1) in titles.titled_pairs(top)
        if is_twin or all(titles.is_unlike(name, others) for name in top):
            return True
    raise _header_error(edges, top)


def _check_last_row(edges: EdgeTable, ends: Ends, names: list[str]) -> None:
    """A last row whose names never come again may be a total."""
    source, pairs, is_number = edges.source, ends.pairs, ends.is_number
    if len(pairs) < 2:
        return
    is_total = titles.is_titled(names[pairs[-1, 0]], titles.TOTAL) and is_number[pairs[-1, 1]]
    is_total |= names[pairs[-1, 0]] == names[pairs[-1, 1]] == "-1"  # This marks the end.
    is_unlike = is_number[pairs[-1]].any() and not is_number[: pairs[-1].min()].any()
    if (is_total or (is_unlike and not source.request.columns)) and pairs[-1, 0] > pairs[:-1].max():
        fix = f"put # before it if it is no edge, or use {edges.insisting}"
        raise source.line_error(f"could be a summary or an edge; {fix}", int(ends.positions[-1]))


def check_names(edges: EdgeTable, ends: Ends, names: list[str]) -> None:
    source, is_number = edges.source, ends.is_number
    word_count = len(names) - np.count_nonzero(is_number)
    if not source.format:
        if 0 < word_count <= max(min(4, len(names) // 2), len(names) // 20):
            word = int(is_number.argmin())
            cause = f"{shown(names[word])} is not a number, as most vertices are"
            if not source.request.columns:
                fix = f"put # before the line, or use {edges.insisting} if it is a name"
                raise source.error(f"{cause}; {fix}", ends.first_use(word))
            source.warn(cause, ends.first_use(word))
        _check_spellings(edges, ends, names, np.flatnonzero(is_number).tolist())
        _check_last_row(edges, ends, names)
    if word_count:
        _warn_of_twins(source, ends, names)
    if source.guessed_encoding and not all(map(str.isascii, names)):
        source.warn("the text is not UTF-8; names were read as Windows-1252")
