"""A table is a text as rows of cells. Its separator, margin and blank rows are settled once."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, Self, cast

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.cells import CellScan, find_row, split_row
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS
from maxclique_mpi.formats.text.numbers import ENCODED_WORDS
from maxclique_mpi.formats.text.separators import choose_separator
from maxclique_mpi.formats.text.source import MAX_LINE_BYTES, Source, shown

COMMENTS = "#%"
SEPARATORS = "\t;,|"
# Markdown and printed tables have this line under their header.
RULER = re.compile(rb"(?m)^(?=[^\n]*---)[-|+: \r]++$")
# These are Unicode's other spaces, in UTF-8.
WIDE_SPACE = re.compile(rb"\xe2\x80[\x80-\x8a\xaf]|\xe2\x81\x9f|\xe3\x80\x80")
BRACKETED = re.compile(
    rb"(?m)^[ \t]*(?:\[?\(((?:[^()\n]|\([^()\n]*\))++)\)\]?|\[((?:[^][\n]|\[[^][\n]*\])++)\]"
    rb"|\{([^{}\n]++)\})[,; \t\r]*$"
)
SINGLE_QUOTES = re.compile(rb"""(?m)(^|, ?)'([^'"\n]*)'(?=,|$)""")
ATTRIBUTES = re.compile(rb"\{['}][^\n]*")
WEIGHT_ATTRIBUTE = re.compile(rb"'weight': (?:np\.\w+\()?([-+.\deE]+)")


class Row(NamedTuple):
    position: int
    #: These are the first cells, without quotes, padding, the margin or empty cells at the end.
    cells: list[str]
    width: int


def _first_lines(source: Source) -> list[str]:
    starts = islice(source.starts(0, COMMENTS, find_row), tuning.SAMPLE_ROWS)
    return list(map(source.head_at, starts))


def _without_brackets(source: Source, lines: list[str]) -> None:
    """Brackets around every row, as in `(1, 2)`, are not part of the names."""
    has_header = len(lines) > 1 and not re.search(r"\d\W", lines[0])
    rows = [line.encode() for line in lines[has_header:]]
    if rows and all(map(BRACKETED.fullmatch, rows)):
        source.data = BRACKETED.sub(lambda row: b"".join(row.groups(b"")), source.data)
        source.data = SINGLE_QUOTES.sub(rb'\1"\2"', source.data)


@dataclass
class Table:
    source: Source
    #: An empty separator stands for runs of blanks.
    separator: str = ""
    #: The rows begin here.
    start: int = 0
    #: This many columns on the left are empty, as in a sheet that begins at B2.
    margin: int = 0
    #: These are the first rows that are neither blank nor comments.
    rows: tuple[Row, ...] = ()
    comments: str = COMMENTS
    #: Quotes and remarks at the end of a row are text like any other.
    literal: bool = False

    @classmethod
    def of(cls, source: Source) -> Self:
        """Return a graph's table, by the separator that the user gave or the evidence leaves."""
        if not source.table:
            _without_brackets(source, _first_lines(source))
            titles = [name for name in map(str, source.request.columns) if not name.isdigit()]
            source.table = cls.separated_by(source, source.request.separator, titles, True)
        return cast(Self, source.table)

    @classmethod
    def separated_by(
        cls,
        source: Source,
        separator: str | None,
        known: Collection[str] = (),
        may_refuse: bool = False,
    ) -> Self:
        """Without a `separator`, the last two arguments are for `choose_separator`."""
        start, lines = 0, _first_lines(source)
        if lines and (declared := re.fullmatch(r'(?i)"?sep=([\t;,|])"?[\s,;]*', lines[0])):
            start = source.after(next(source.starts(0, COMMENTS, find_row)))
            separator = declared[1]  # Excel writes this line.
        if any("--" in line and RULER.fullmatch(line.encode()) for line in lines):
            source.data = RULER.sub(lambda ruler: b" " * len(ruler[0]), source.data)
        if separator is None:
            separator = choose_separator(source, known, may_refuse)
        if not separator and not source.data.isascii():
            source.data = WIDE_SPACE.sub(b" ", source.data)
        table = cls(source, separator, start)
        positions = islice(source.starts(start, COMMENTS, find_row), tuning.SAMPLE_ROWS)
        rows = [row for row in map(table.row_at, positions) if row.cells]
        indents = [next((i for i, cell in enumerate(row.cells) if cell), 0) for row in rows]
        # A title may stand to the left of the table.
        margin = min((i for i, row in zip(indents, rows, strict=True) if row.width > 1), default=0)
        table.margin = margin
        table.rows = tuple(
            Row(row.position, row.cells[margin:] or row.cells, max(1, row.width - margin))
            for row in rows
        )
        return table

    def row_at(self, position: int, columns: int = tuning.SAMPLE_COLUMNS) -> Row:
        self.source.require_short_line(position)
        data, mark, literal = self.source.data, self.separator.encode(), self.literal
        cells, width = split_row(data, position, mark, columns + self.margin, not literal, literal)
        return Row(position, cells[self.margin :], max(0, width - self.margin))

    def names_at(self, position: int) -> list[str]:
        """Return every cell of a row of names."""
        cells = self.row_at(position, MAX_LINE_BYTES).cells
        return [unicodedata.normalize("NFC", cell.strip()) for cell in cells]

    def scan(self, start: int, roles: str | None, row_limit: int = -1) -> CellScan:
        """Scan the rows from `start`. Without `roles`, each row is a list of names.

        `roles` has a letter for each column: n for a name, v for a value, and - for neither.
        """
        source, roles = self.source, None if roles is None else "-" * self.margin + roles
        scan = CellScan(
            source.data,
            start,
            self.separator.encode(),
            None if roles is None else roles.encode(),
            comments=self.comments.encode(),
            row_limit=row_limit,
            words=ENCODED_WORDS if roles and "v" in roles else None,
            retyped=roles is not None,
            literal=self.literal,
        )
        if scan.unclosed >= 0 and roles != "":
            raise source.error("a quote is not closed on its line", scan.unclosed)
        if scan.unclear_comma >= 0 and source.rule:
            raise source.error(
                "a comma here could be a decimal one or could group thousands; "
                "save the numbers with decimal points and without grouping",
                scan.unclear_comma,
            )
        return scan

    def columns(self, start: int, *columns: int) -> tuple[list[str], NDArray[np.int64], CellScan]:
        """Return the distinct cells of these columns, each row's places among them, and the scan.

        An empty cell has the place -1, so the list of cells ends with an empty one.
        """
        scan, scanned = self.scan(start, roles_of(columns)), sorted(set(columns))
        cells, ids, _ = names_of(scan)
        ids = ids.reshape(-1, len(scanned))[:, np.searchsorted(scanned, columns)]
        return [*cells, ""], ids, scan

    def note_title(self, row: Row) -> None:
        title = shown(self.source.head_at(row.position).strip(" " + SEPARATORS))
        self.source.note(f"skipped the title {title}", row.position)


def roles_of(name_columns: Sequence[int], value_column: int | None = None) -> str:
    roles = dict.fromkeys(name_columns, "n") | ({} if value_column is None else {value_column: "v"})
    return "".join(roles.get(column, "-") for column in range(max(roles) + 1))


def names_of(scan: CellScan) -> tuple[list[str], NDArray[np.int64], NDArray[np.bool_]]:
    """Return a scan's names, ids and numeric names, with all spellings of an accent made one."""
    text = scan.names.decode(errors="replace")
    names = text.split("\n")[:-1]
    if text.isascii():
        return names, scan.ids, scan.is_number
    if unicodedata.is_normalized("NFC", text) and not WIDE_SPACE.search(scan.names):
        return names, scan.ids, scan.is_number
    numbers: dict[str, int] = {}
    plain = (unicodedata.normalize("NFC", name.strip() or name) for name in names)
    merged = np.array([*(numbers.setdefault(name, len(numbers)) for name in plain), -1])
    is_number = np.zeros(len(numbers), bool)
    is_number[merged[:-1][scan.is_number]] = True
    return list(numbers), merged[scan.ids], is_number


def require_plain(label: int | str, format: str) -> str:
    text = str(label)
    if not text or text != text.strip() or not text.isprintable():
        raise InputError(f"{format} cannot hold the label {shown(text)}; write DIMACS")
    return text


def quoted(label: int | str, format: str) -> str:
    """Return a label as a cell that reads back the same with any separator."""
    text = require_plain(label, format)
    return '"' + text.replace('"', '""') + '"' if re.search(r'[\s,;|"#%{(\[]', text) else text


def attribute_weights(source: Source, start: int, edge_count: int) -> NDArray[np.float64]:
    """Return the weights in the dictionaries that networkx writes after each edge."""
    weights = []
    for attributes in ATTRIBUTES.finditer(source.data, start):
        match = WEIGHT_ATTRIBUTE.search(attributes[0])
        try:
            weights.append(float(match[1] if match else b""))
        except ValueError:
            raise source.error("this edge has no 'weight'", attributes.start()) from None
    if len(weights) != edge_count:
        raise source.error(NO_EDGE_WEIGHTS)
    return np.array(weights)
