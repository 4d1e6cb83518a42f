"""Adjacency lists as networkx writes them: a row for each vertex, with some of its neighbours."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS
from maxclique_mpi.formats.standard.name_lists import NameLists
from maxclique_mpi.formats.text.source import HEAD_BYTES, Source, is_natural, shown
from maxclique_mpi.formats.text.table import COMMENTS, Table, attribute_weights, quoted
from maxclique_mpi.graph import Graph

TITLE = "# adjacency lists"
# networkx begins with its command line, the time and the graph's name.
MARK = re.compile(rb"\A(#.*\n){0,3}# GMT\b.*\n#|\A" + TITLE.encode() + rb"\s")
COLON = re.compile(r'([^:",;|\t{]+):(\s[^:]*)?')


def is_marked(source: Source) -> bool:
    return bool(MARK.match(source.data[:HEAD_BYTES]))


def _has_colons(table: Table) -> bool:
    lines = [table.source.head_at(row.position) for row in table.rows]
    names = {match[1].strip() for line in lines if (match := COLON.fullmatch(line))}
    has_commas = any("," in line for line in lines)
    are_names = has_commas or not any(" " in name for name in names)
    return 0 < len(names) == len(lines) and are_names and not is_marked(table.source)


def _table(source: Source) -> Table:
    """The lists as a table. Most rows may be single names, so any row can show the separator."""
    table = Table.of(source)
    if _has_colons(table):  # as in `Ann: Bob, Cy`
        mark = b"," if b"," in source.data else b" "
        data = re.sub(rb"(?m)^([^:\n]*):", rb"\1" + mark, source.data)
        return Table.separated_by(replace(source, data=data), mark.decode().strip())
    text = "\n".join(re.sub('"[^"]*"', "", source.head_at(row.position)) for row in table.rows)
    separator = table.separator or next((mark for mark in "\t;,|" if mark in text), "")
    return table if separator == table.separator else Table.separated_by(source, separator)


def _has_a_row_for_each(lists: NameLists) -> bool:
    return len(lists.lengths) == len(lists.names) == np.count_nonzero(np.bincount(lists.firsts))


def is_adjacency_lists(table: Table) -> bool:
    """Whether a table has a colon after each first name, or is too regular for an edge list."""
    if _has_colons(table):
        return True
    widths = {row.width for row in table.rows}
    if widths <= {2} or len({row.cells[0] for row in table.rows}) < len(table.rows):
        return False
    table = _table(table.source)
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
    """Whether each vertex has a line with its degree, and then a line for each neighbour."""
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


def _title_error(source: Source, lists: NameLists) -> InputError:
    position = int(lists.positions[0])
    return source.line_error(
        "could be a title or a list; put # before it if it is a title, or use --format adjlist",
        position,
    )


def _check_rows(source: Source, lists: NameLists) -> None:
    if source.format_given or not lists.names:
        return
    if _has_a_row_for_each(lists):
        if lists.begins_with_sentence() and not is_marked(source):
            raise _title_error(source, lists)
        return
    counts = np.bincount(lists.firsts, minlength=len(lists.names))
    if is_marked(source) or (counts.max() > 1 and lists.lengths.max() > 2):
        vertex = int(np.argmax(counts > 1 if counts.max() > 1 else counts == 0))
        raise source.error(
            f"each vertex has one row, but {shown(lists.names[vertex])} has {counts[vertex]}; "
            "quote names that hold spaces, or use --format adjlist if the rows are right"
        )
    if (
        lists.lengths.max() > 2
        and not (lists.lengths % 2).any()
        and not counts[lists.ids[1::2]].any()
    ):
        raise source.error(
            "every second word could be the rest of a name; quote names that hold spaces, "
            "or use --format adjlist if each word is a vertex"
        )
    if lists.is_first_row_apart():
        raise _title_error(source, lists)


def read(source: Source) -> Graph:
    table = _table(source)
    if _is_multiline(table):
        return _read_multiline(table)
    if source.rule:
        raise source.error(NO_EDGE_WEIGHTS)
    lists = NameLists.scan(table, table.start)
    _check_rows(table.source, lists)
    return source.build(typed_labels(lists.names), *lists.pairs(), listed_twice=True)


def write(graph: Graph) -> Iterator[bytes]:
    cells = [quoted(label, "adjacency lists") for label in plain_labels(graph)]
    yield f"{TITLE}\n".encode()
    for vertex, cell in enumerate(cells):
        row = graph.row(vertex)
        later = (cells[other] for other in row[row > vertex].tolist())
        yield (" ".join([cell, *later]) + "\n").encode()
