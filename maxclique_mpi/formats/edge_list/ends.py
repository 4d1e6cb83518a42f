"""The two columns of vertices in an edge list are read as numbers or as names."""

import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.compressed_rows import number_by_first_use
from maxclique_core.graphs.text_scan import PairScan
from maxclique_mpi.formats.edge_list.layout import TOO_WIDE, EdgeTable
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import INTEGER, r_integer
from maxclique_mpi.formats.text.table import COMMENTS, names_of, roles_of

TIGHT_COMMENT = re.compile(rb"(?m)^[ \t]*[#%][\w\x80-\xff]")
# The scan of numbers passes over quotes, so it would cut `"1,2"` in two.
QUOTED_DIGITS = re.compile(rb'"(?:(?<=\d")\d|\d++[^"]|[#%])')
ERROR_CELL = re.compile(rb"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!)")


@dataclass
class Ends:
    #: Each edge has a row, of the vertices' own numbers or of their places in `names`.
    pairs: NDArray[np.int64]
    #: The first row whose width differs from the first's begins here, or this is -1.
    ragged: int
    names: list[str] | None = None
    #: This and the next are known only for names. Each edge's row begins at its position.
    is_number: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))
    positions: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    #: If some of the table's rows repeat the header, this marks the others.
    kept: NDArray[np.bool_] | None = None
    #: This is the column of weights in all of the table's rows. It is known only for names.
    values: NDArray[np.float64] | None = None
    #: This many rows have only zeros in further columns. It is known only for numbers.
    zeros: int | None = None

    def first_use(self, vertex: int) -> int:
        """Return where the first row with this name begins."""
        return int(self.positions[np.argmax(self.pairs.ravel() == vertex) // 2])


def _last_mark(data: bytes) -> int:
    """Searches end here, since mostly only the leading comments have a mark."""
    return max(data.rfind(b"#"), data.rfind(b"%")) + 2


def _check_comments(edges: EdgeTable, names: list[str]) -> None:
    """Stop at a row like `#tag,Ann`, which may be an edge whose first name begins with #."""
    source = edges.source
    if _last_mark(source.data) < 2:
        return
    tags, known = {name for name in names if name[0] in COMMENTS}, set(names)
    first = edges.rows[0].position if edges.rows and not edges.header else edges.start
    for match in TIGHT_COMMENT.finditer(source.data, 0, _last_mark(source.data)):
        row = edges.table.row_at(match.start())
        is_header = [cell.lstrip(COMMENTS) for cell in row.cells] == edges.header[: len(row.cells)]
        is_like_an_edge = row.width == (edges.width or len(edges.header)) and not is_header
        has_name = any(cell in known or cell.startswith((*COMMENTS,)) for cell in row.cells[1:2])
        is_among_names = tags or row.position >= first or has_name
        if is_like_an_edge and is_among_names:
            raise source.line_error(
                "could be a comment or an edge; "
                "put a space after a comment's mark, or put the name in quotes",
                row.position,
            )


def _without_repeated_headers(edges: EdgeTable, ends: Ends, names: list[str]) -> None:
    """Files that were joined repeat their header."""
    try:
        header = [names.index(edges.header[column]) for column in edges.columns]
    except (ValueError, IndexError):
        return
    ends.kept = (ends.pairs != header).any(axis=1)
    for index in np.flatnonzero(~ends.kept):
        cells = edges.table.row_at(int(ends.positions[index]), len(edges.header)).cells
        ends.kept[index] = cells != edges.header[-len(cells) :] or len(cells) < edges.width - 1
    ends.pairs, ends.positions = ends.pairs[ends.kept], ends.positions[ends.kept]
    used = number_by_first_use(ends.pairs.reshape(-1))
    ends.names, ends.is_number = [names[vertex] for vertex in used], ends.is_number[used]


def _merge_r_integers(ends: Ends) -> None:
    """Among integers, `1e+05` is R's spelling of 100000."""
    if not ends.names or not ends.is_number.all() or "e+" not in "".join(ends.names):
        return
    names = list(map(r_integer, ends.names))
    if all(map(INTEGER.fullmatch, names)):
        numbers: dict[str, int] = {}
        merged = np.array([numbers.setdefault(name, len(numbers)) for name in names])
        ends.pairs = merged[ends.pairs]
        ends.names, ends.is_number = list(numbers), np.ones(len(numbers), bool)


def _read_names(edges: EdgeTable) -> Ends:
    source, value = edges.source, edges.choice.value
    scan = edges.table.scan(edges.start, roles_of(edges.columns, value))
    names, ids, is_number = names_of(scan)
    ends = Ends(ids.reshape(-1, 2), -1, names, is_number, scan.positions)
    ends.values = None if value is None else scan.values
    widths = scan.widths - edges.table.margin
    if len(ids) and ids.min() < 0:
        raise source.expected("two vertices", int(scan.positions[ids.argmin() // 2]))
    _check_comments(edges, names)
    if edges.header and not edges.is_commented:
        too_wide = widths > max(len(edges.header), edges.width)
        source.refuse_first(too_wide, scan.positions, TOO_WIDE)
        _without_repeated_headers(edges, ends, names)
    if (differs := widths != edges.width).any():
        ends.ragged = int(scan.positions[differs.argmax()])
    _merge_r_integers(ends)
    return ends


def _check_error_cells(edges: EdgeTable) -> None:
    """A spreadsheet's error would pass for a name or, in the first column, for a comment."""
    source = edges.source
    if source.insists:
        return
    end = source.after(max(0, source.data.rfind(b"#")))  # Mostly only leading comments have one.
    for match in ERROR_CELL.finditer(source.data, edges.start, end):
        position = source.data.rfind(b"\n", 0, match.start()) + 1
        cells, error = edges.table.row_at(position).cells, match[0].decode()
        if any(cells[column : column + 1] == [error] for column in (0, *edges.columns)):
            cause = f"{error} is a spreadsheet's error; mend or remove the row"
            raise source.error(cause, position)


def _has_tag(edges: EdgeTable) -> bool:
    """Among numbers, `#3 4` is an edge put aside and `#nodes 4` a remark, but `#tag 4` is open."""
    for match in TIGHT_COMMENT.finditer(edges.source.data, 0, _last_mark(edges.source.data)):
        first, *rest = edges.table.row_at(match.start()).cells
        is_remark = first[1:].isdigit() or titles.is_titled(first, titles.COUNT)
        if not is_remark and len(rest) + 1 == edges.width and re.match(r"[#%]|\d+$", rest[0]):
            return True
    return False


def read_ends(edges: EdgeTable, as_names: bool = False) -> Ends:
    table = edges.table
    _check_error_cells(edges)
    data, separator = table.source.data, table.separator.encode()
    as_names = as_names or bool(b'"' in data and QUOTED_DIGITS.search(data, edges.start))
    if edges.columns == (0, 1) and not (table.margin or as_names):
        scan = PairScan(data, edges.start, separator=separator, skipped=b"#%", padded=False)
        if scan.stop < 0 and len(scan.pairs) and not _has_tag(edges):
            return Ends(scan.pairs, scan.ragged, zeros=scan.zeros)
    return _read_names(edges)
