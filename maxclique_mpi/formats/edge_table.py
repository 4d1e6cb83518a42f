"""The layout of an edge list: its separator, its title and header, and which columns to read."""

import csv
import re
from dataclasses import dataclass
from itertools import islice

from maxclique_mpi.formats.source import Source, shown

COMMENTS = "#%"
SAMPLE_LINES = 40
MAX_TITLE_LINES = 6
INTEGER = re.compile(r"-?\d+")
NUMBER = re.compile(r"[-+]?(\d+([.,]\d+)?|[.,]\d+)([eE][-+]?\d+)?")
END_TITLE = re.compile(
    r"((source|src|from|start|tail|origin|target|tgt|dst|dest|destination|to|end|head)"
    r"(node|vertex)?(id|name|label)?|(node|vertex|id|name)(id)?(1|2|a|b|from|to))"
)
# Titles only as a pair, since each could name a vertex.
SHORT_TITLES = (["u", "v"], ["i", "j"], ["v1", "v2"], ["row", "col"], ["row", "column"])
INDEX_TITLES = ("", "id", "index", "unnamed0", "edge", "edgeid")


@dataclass
class Layout:
    #: Empty for runs of blanks.
    separator: str
    #: Where the edges begin.
    start: int = 0
    columns: tuple[int, int] = (0, 1)
    header: list[str] | None = None

    def cells(self, line: str) -> list[str]:
        """A line's cells, without quotes, padding or empty cells at the end."""
        # A tab that was retyped as spaces still leaves two words.
        is_retyped = self.separator == "\t" and "\t" not in line and len(line.split()) == 2
        if not self.separator or is_retyped:
            return _words(line)
        try:
            row = (
                next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
                if '"' in line
                else line.split(self.separator)
            )
        except csv.Error:
            return []
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        return cells


def _words(line: str) -> list[str]:
    words = re.findall(r'"(?:[^"]|"")*"(?!\S)|\S+', line) if '"' in line else line.split()
    for index in range(2, len(words)):
        if words[index][0] in "#{":  # a comment, or the attributes that networkx writes
            del words[index:]
            break
    if '"' not in line:
        return words
    return [
        word[1:-1].replace('""', '"') if word[0] == word[-1] == '"' and len(word) > 1 else word
        for word in words
    ]


def _separator(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "_", re.sub(r"\s[{#].*[^\"]$", "", line)) for line in lines]
    bare = bare[min(MAX_TITLE_LINES, len(bare) // 2) :]
    if all(re.fullmatch(r"[^\s,;]+ +[^\s,;]+ +-?\d+,\d+\s*", line) for line in bare):
        return ""  # the comma is a decimal one
    if all(re.fullmatch(r"(\t*\S+\t\t+\S+|\t+\S+\t+\S+)(\t+\S+)*\s*", line) for line in bare):
        return ""  # tabs that align or indent
    counts = {mark: sum(mark in line.strip() for line in bare) for mark in "\t;,|"}
    best = max(counts, key=counts.__getitem__)
    return best if 2 * counts[best] > len(bare) else ""


def _title(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.lower())


def _end_columns(cells: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls the two ends of an edge."""
    titles = list(map(_title, cells))
    if titles[:2] in SHORT_TITLES:
        return 0, 1
    named = [index for index, title in enumerate(titles) if END_TITLE.fullmatch(title)]
    if len(named) > 2:  # of source_id, source_name, target_id, target_name, take a like pair
        kinds = [re.sub(r".*?(id|name|label)?$", r"\1", titles[index]) for index in named]
        named = [index for index, kind in zip(named, kinds, strict=True) if kind == kinds[0]]
    return (named[0], named[1]) if len(named) > 1 else None


def has_commented_header(source: Source) -> bool:
    """Whether a leading comment names the columns, as `# FromNodeId ToNodeId` does in SNAP."""
    for _, line in islice(source.lines(), SAMPLE_LINES):
        if line.lstrip()[0] not in COMMENTS:
            break
        cells = re.split(r"[\s,;]+", line.strip(COMMENTS + " \t"))
        if len(cells) <= 4 and _end_columns(cells) == (0, 1):
            return True
    return False


def _is_numeric_edge(cells: list[str]) -> bool:
    return len(cells) > 1 and all(map(INTEGER.fullmatch, cells[:2]))


def _titles_numbers(cells: list[str], body: list[list[str]]) -> bool:
    """Whether a row has text above a further column of numbers."""
    return bool(body) and any(
        not NUMBER.fullmatch(cell)
        and _title(cell) not in ("", "na", "nan", "null", "none", "inf")
        and all(column < len(row) and NUMBER.fullmatch(row[column]) for row in body)
        for column, cell in enumerate(cells[2:], 2)
    )


def _preamble_length(rows: list[list[str]], format_given: bool) -> tuple[int, bool]:
    """How many rows are titles or a header, and whether the last of them is a header."""
    width = len(rows[-1])
    for index, cells in enumerate(rows[:MAX_TITLE_LINES]):
        below = {cell for row in rows[index + 1 :] if row != cells for cell in row}
        ends = _end_columns(cells)
        is_header = ends and below.isdisjoint(cells[end] for end in ends)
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


def find_layout(source: Source) -> Layout:
    lines = list(islice(source.lines(comments=COMMENTS), SAMPLE_LINES))
    if lines and (declared := re.fullmatch(r"(?i)sep=([\t;,|])\s*", lines[0][1])):  # by Excel
        layout = Layout(declared[1], source.after(lines.pop(0)[0]))
    else:
        layout = Layout(_separator([line for _, line in lines]))
    lines = [(position, line) for position, line in lines if layout.cells(line)]
    if not lines or has_commented_header(source):
        return layout
    rows = [layout.cells(line) for _, line in lines]
    count, has_header = _preamble_length(rows, source.format_given)
    for position, line in lines[: count - has_header]:
        if re.fullmatch(r"[\d\s,;]+", line):
            raise source.error(
                f"{shown(line)} is not an edge; put # before it, or name the file's --format",
                position,
            )
        source.notes.append(f"{source.place(position)}: skipped the title {shown(line)}")
    if count:
        layout.start = source.after(lines[count - 1][0])
    if has_header:
        position, line = lines[count - 1]
        layout.header = rows[count - 1]
        if ends := _end_columns(layout.header):
            layout.columns = ends
        elif len(layout.header) > 2 and _title(layout.header[0]) in INDEX_TITLES:
            raise source.error("title the two columns of vertices 'source' and 'target'", position)
        else:
            source.notes.append(f"{source.place(position)}: took {shown(line)} for a header")
    return layout
