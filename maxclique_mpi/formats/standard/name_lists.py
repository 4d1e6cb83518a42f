"""In networkx's adjacency lists, a row is a vertex and some of its neighbours."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS
from maxclique_mpi.formats.text.source import HEAD_BYTES, Source, is_natural, shown
from maxclique_mpi.formats.text.table import COMMENTS, Table, attribute_weights, names_of, quoted
from maxclique_mpi.graph import Graph

TITLE = "# adjacency lists"
# networkx begins with its command line, the time and the graph's name.
MARK = re.compile(rb"\A(#.*\n){0,3}# GMT\b.*\n#|\A" + TITLE.encode() + rb"\s")
TAG = re.compile(rb'(?m)^[ \t]*[#%]\w|^[^"#\n]*[ \t]#\w')
COLON = re.compile(r'([^:",;|\t{]+):(\s[^:]*)?')


@dataclass
class NameLists:
    names: list[str]
    #: All rows lie end to end here, as places in `names`.
    ids: NDArray[np.int64]
    lengths: NDArray[np.int64]
    positions: NDArray[np.int64]

    @classmethod
    def scan(cls, table: Table, start: int) -> Self:
        scan = table.scan(start, None)
        names, ids, _ = names_of(scan)
        filled = scan.widths > 0
        return cls(names, ids, scan.widths[filled], scan.positions[filled])

    @property
    def starts(self) -> NDArray[np.int64]:
        return np.cumsum(self.lengths) - self.lengths

    @property
    def firsts(self) -> NDArray[np.int64]:
        return self.ids[self.starts]

    def pairs(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return edges from each row's first name to its others."""
        return np.repeat(self.firsts, self.lengths - 1), np.delete(self.ids, self.starts)

    def is_first_row_apart(self) -> bool:
        """Tell whether no name of the first row comes again, as in a title or a header."""
        first, rest = np.split(self.ids, self.lengths[:1])
        return bool(len(first) and len(rest) and rest.min() > first.max())

    def begins_with_sentence(self) -> bool:
        """Tell whether the first row stands apart, and has the only name with a space."""
        has_spaces = (" " in name for name in self.names)
        return next(has_spaces) and not any(has_spaces) and self.is_first_row_apart()

    def title_error(self, source: Source, format: str) -> InputError:
        fix = f"put # before it if it is one, or use --format {format}"
        return source.line_error(f"could be a title or a header; {fix}", int(self.positions[0]))


def is_marked(source: Source) -> bool:
    return bool(MARK.match(source.data[:HEAD_BYTES]))


def _has_colons(table: Table) -> bool:
    lines = [table.source.head_at(row.position) for row in table.rows]
    names = {match[1].strip() for line in lines if (match := COLON.fullmatch(line))}
    has_commas = any("," in line for line in lines)
    are_names = has_commas or not any(" " in name for name in names)
    return 0 < len(names) == len(lines) and are_names and not is_marked(table.source)


def _has_a_row_for_each(lists: NameLists) -> bool:
    return len(lists.lengths) == len(lists.names) == np.count_nonzero(np.bincount(lists.firsts))


def is_adjacency_lists(table: Table) -> bool:
    """Tell whether each first name has a colon, or the table is too regular for an edge list."""
    if _has_colons(table):
        return True
    widths = {row.width for row in table.rows}
    if widths <= {2} or len({row.cells[0] for row in table.rows}) < len(table.rows):
        return False
    if max(row.width for row in table.rows) < 2 or b"{" in table.source.data:
        return False
    lists = NameLists.scan(table, table.start)
    if not _has_a_row_for_each(lists):
        return False
    tails, heads = lists.pairs()
    count = len(lists.names)
    is_mutual = np.array_equal(np.sort(tails * count + heads), np.sort(heads * count + tails))
    # A title or a footnote is a row of one name too, but is nobody's neighbour.
    has_last_rows = bool(np.isin(lists.firsts[lists.lengths == 1], heads).any())
    return has_last_rows or (is_mutual and lists.lengths.max() > 2)


def _is_multiline(table: Table) -> bool:
    """Tell whether each vertex has a line with its degree, and then a line for each neighbour."""
    seconds = [row.cells[1] if row.width > 1 else "" for row in table.rows]
    if not (seconds and is_marked(table.source)) or table.source.data.startswith(TITLE.encode()):
        return False
    return all(second == "0" for second in seconds) or any(
        second.startswith(("{}", "{'")) for second in seconds
    )


def _read_multiline(table: Table) -> Graph:
    source, numbers, ends = table.source, dict[str, int](), list[int]()
    owner = remaining = 0
    for position, line in source.lines(table.start, COMMENTS):
        name, *rest = line.split(table.separator or None, 1)
        vertex, detail = numbers.setdefault(name, len(numbers)), "".join(rest)
        if remaining and detail[:1] in ("", "{"):
            ends += (owner, vertex)
            remaining -= 1
        elif not remaining and is_natural(detail):
            owner, remaining = vertex, int(detail)
        else:
            what = "a neighbour" if remaining else "a vertex and its degree"
            raise source.expected(what, position)
    if remaining:
        raise source.error("the last vertex lacks neighbours: it may be a cut download")
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    if source.rule:
        pairs = pairs[source.rule.keeps(attribute_weights(source, table.start, len(pairs)))]
    return source.build(typed_labels(list(numbers)), *pairs.T)


def _check_adjlist(source: Source, lists: NameLists) -> None:
    if source.format or not lists.names:
        return
    if _has_a_row_for_each(lists):
        if lists.begins_with_sentence() and not is_marked(source):
            raise lists.title_error(source, "adjlist")
        return
    counts = np.bincount(lists.firsts, minlength=len(lists.names))
    if is_marked(source) or (counts.max() > 1 and lists.lengths.max() > 2):
        vertex = int(np.argmax(counts > 1 if counts.max() > 1 else counts == 0))
        raise source.error(
            f"each vertex has one row, but {shown(lists.names[vertex])} has {counts[vertex]}; "
            "quote names that hold spaces, or use --format adjlist if the rows are right"
        )
    are_even = lists.lengths.max() > 2 and not (lists.lengths % 2).any()
    if are_even and not counts[lists.ids[1::2]].any():
        raise source.error(
            "every second word could be the rest of a name; quote names that hold spaces, "
            "or use --format adjlist if each word is a vertex"
        )
    if lists.is_first_row_apart():
        raise lists.title_error(source, "adjlist")


def read_adjlist(source: Source) -> Graph:
    table = Table.of(source)
    if _has_colons(table):  # A row reads `Ann: Bob, Cy`.
        mark = b"," if b"," in source.data else b" "
        data = re.sub(rb"(?m)^([^:\n]*):", rb"\1" + mark, source.data)
        table = Table.separated_by(replace(source, data=data), mark.decode().strip())
    if _is_multiline(table):
        return _read_multiline(table)
    if source.rule:
        raise source.error(NO_EDGE_WEIGHTS)
    lists = NameLists.scan(table, table.start)
    heading = MARK.match(source.data[:HEAD_BYTES])
    start = heading.end() if heading else next(iter(lists.positions), 0)
    if tag := TAG.search(table.source.data, start):
        cause = (
            "could hold a comment or a name; put a space after a comment's mark, or quote the name"
        )
        raise source.line_error(cause, table.source.data.rfind(b"\n", 0, tag.end()) + 1)
    _check_adjlist(table.source, lists)
    return source.build(typed_labels(lists.names), *lists.pairs(), listed_twice=True)


def write_adjlist(graph: Graph) -> Iterator[bytes]:
    cells = [quoted(label, "adjacency lists") for label in plain_labels(graph)]
    yield f"{TITLE}\n".encode()
    for vertex, cell in enumerate(cells):
        row = graph.row(vertex)
        later = (cells[other] for other in row[row > vertex].tolist())
        yield (" ".join([cell, *later]) + "\n").encode()
