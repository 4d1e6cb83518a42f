"""A table is a text as rows of cells. Its separator, margin and blank rows are settled once."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.cells import CellScan, find_row, split_row
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS
from maxclique_mpi.formats.text.numbers import ENCODED_WORDS, NUMBER
from maxclique_mpi.formats.text.source import MAX_LINE_BYTES, Source, shown

COMMENTS = "#%"
SEPARATORS = "\t;,|"
# Markdown and printed tables have this line under their header.
RULER = re.compile(rb"(?m)^(?=[^\n]*---)[-|+: \r]++$")
# These are Unicode's other spaces, in UTF-8.
WIDE_SPACE = re.compile(rb"\xe2\x80[\x80-\x8a\xaf]|\xe2\x81\x9f|\xe3\x80\x80")
ATTRIBUTES = re.compile(rb"\{['}][^\n]*")
WEIGHT_ATTRIBUTE = re.compile(rb"'weight': (?:np\.\w+\()?([-+.\deE]+)")


class Row(NamedTuple):
    position: int
    #: These are the first cells, without quotes, padding, the margin or empty cells at the end.
    cells: list[str]
    width: int


def _could_have_decimal_commas(words: list[str]) -> bool:
    if len(words) == 2:  # Vertices may be named by their coordinates.
        return all(re.fullmatch(r"\(?\d+,\d+\)?", word) for word in words)
    numbers = [*(word for word in words[:2] if re.search("[,;]", word)), *words[2:]]
    return len(words) > 2 and all(NUMBER.fullmatch(word) and word[-1] != "," for word in numbers)


def _are_commas_decimal(lines: list[str]) -> bool:
    """Tell whether blanks separate the cells, and the commas are inside them."""
    rows = [line.split()[: tuning.SAMPLE_COLUMNS] for line in lines]
    # In `1 234,2 345` the blanks group thousands.
    is_clear = any(len(words) != 3 or "," in words[0] + words[2] for words in rows)
    return is_clear and all(map(_could_have_decimal_commas, rows))


def _without_remarks(line: str) -> str:
    """Remove quoted text, a final comment, and the attributes that networkx writes."""
    if '"' in line:
        line = re.sub(r'"[^"]*"', "_", line)
    if "#" in line or "{" in line:
        line = re.split(r"\s\{['}]|(?<![,;])\s#\s| \{", line, maxsplit=1)[0]
    return line


def _are_semicolons_text(lines: list[str]) -> bool:
    """Tell whether every line has the same commas, and some have no semicolon."""
    commas = {line.count(",") for line in lines}
    return len(commas) == 1 and min(commas) > 1 and not all(";" in line for line in lines)


def _separator(lines: list[str]) -> str:
    """Return the separator that most lines hold, or "" for blanks."""
    tabbed = [line for line in lines if "\t" in line]
    every = list(map(_without_remarks, lines))
    bare = every[min(tuning.MAX_TITLE_LINES, len(lines) // 2) :]
    counts = {mark: sum(mark in line.strip() for line in bare) for mark in SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    if 2 * counts[best] <= len(bare):
        return ""
    if best == ";" and _are_semicolons_text(every):
        return ","
    if best == "," and _are_commas_decimal(bare):
        return ""
    if best == "\t" and _are_tabs_aligning(tabbed):
        return ""
    return best


def _are_tabs_aligning(lines: list[str]) -> bool:
    """Tell whether tabs only indent or line up the words, and mark no empty cells."""
    if all(re.fullmatch(r"\s*[01](\s+[01])+\s*", line) and " " in line.strip() for line in lines):
        return True
    if not all(
        re.match(r"\t*\S+\t\t+\S|\t+\S+\t+\S", line) and " " not in line.strip() for line in lines
    ):
        return False
    widths = {len(line.split()) for line in lines}
    return len(widths) == 1 and (max(widths) <= 4 or len({line.count("\t") for line in lines}) > 1)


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

    @classmethod
    def of(cls, source: Source) -> Table:
        """Return the table by the separator that it declares or mostly holds."""
        table: Table = source.table or cls.separated_by(source, None)
        source.table = table
        return table

    @classmethod
    def separated_by(cls, source: Source, separator: str | None) -> Table:
        starts = list(islice(source.starts(0, COMMENTS, find_row), tuning.SAMPLE_ROWS))
        start, lines = 0, list(map(source.head_at, starts))
        if lines and (declared := re.fullmatch(r'(?i)"?sep=([\t;,|])"?[\s,;]*', lines[0])):
            separator, start = declared[1], source.after(starts[0])  # Excel writes this line
        table = cls(source, _separator(lines) if separator is None else separator, start)
        if any("--" in line and RULER.fullmatch(line.encode()) for line in lines):
            source.data = RULER.sub(lambda ruler: b" " * len(ruler[0]), source.data)
        if not table.separator and not source.data.isascii():
            source.data = WIDE_SPACE.sub(b" ", source.data)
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
        cells, width = split_row(
            self.source.data, position, self.separator.encode(), columns + self.margin, True
        )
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


def quoted(label: int | str, format: str) -> str:
    """Return a label as a cell that reads back the same with any separator."""
    text = str(label)
    if not text or text != text.strip() or not text.isprintable():
        raise InputError(f"{format} cannot hold the label {shown(text)}; write DIMACS")
    return '"' + text.replace('"', '""') + '"' if re.search(r'[\s,;|"#%{]', text) else text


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
