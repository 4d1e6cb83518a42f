"""A row of Cytoscape's SIF is a vertex, a kind of relation, and the vertex's neighbours.

Tabs separate the names if the file has one, and else spaces do. There are no quotes or comments.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from maxclique_core.graphs.compressed_rows import number_by_first_use
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats import tuning
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.standard.name_lists import NameLists
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import NUMBER
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.text.table import COMMENTS, Table, require_plain
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph

# Cytoscape has its own relations, and people type dashes and arrows between two names.
RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}
RELATIONS |= {"-", "--", "->", "-->", "<->", "<-", "=>", "\u2013", "\u2014", "\u2192", "\u2194"}

#: A program that writes tables has quoted these cells, so the quotes are not part of the names.
QUOTED = re.compile(
    rb'(?m)(^|[ \t])"(?:[#%{,;|]|[^"\t\n]*"")[^\t\n]*"|^"[^"\n]*"[ \t]"[^"\n]*"[ \t]'
)
QUOTED_SPACE = re.compile(rb'(?m)(^| )"[^" \n]+ [^"\n]*"\s')
#: The graph without vertices is written so, since an empty file is mostly an accident.
EMPTY = b"# no vertices\n"


def is_sif(table: Table) -> bool:
    """Tell whether the middle column, between like ones, has a few words that are no vertices."""
    rows = [row.cells for row in table.rows if row.width > 1]
    if not rows or any(len(row) < 3 or NUMBER.fullmatch(row[1]) for row in rows):
        return False
    if any(titles.end_columns(row) for row in rows[:2]):
        return False
    middles = {row[1] for row in rows}
    if not middles.isdisjoint(cell for row in rows for cell in (row[0], *row[2:])):
        return False
    if middles <= RELATIONS:
        return True
    if max(map(len, rows)) > 3 or len(middles) > tuning.MAX_RELATIONS:
        return False
    ends = [cell for row in rows for cell in (row[0], row[2])]
    is_phrase = not any(" " in end or "_" in end for end in ends)
    if not all(
        titles.is_unlike(word, ends) or (is_phrase and ({" ", "_"} & {*word})) for word in middles
    ):
        return False  # They are as likely the hubs of a graph.
    scan = table.scan(table.start, "nnn")
    ids = scan.ids.reshape(-1, 3)
    ids = ids[ids.min(axis=1) >= 0]
    count = len(scan.is_number)
    is_first, is_middle, is_last = (np.bincount(column, minlength=count) > 0 for column in ids.T)
    most = 1 if scan.is_number[ids[:, 0]].all() else max(1, len(ids) // tuning.ROWS_PER_RELATION)
    return bool(
        is_middle.sum() <= min(most, tuning.MAX_RELATIONS)
        and (is_first & is_last).any()
        and not (is_middle & (is_first | is_last)).any()
    )


def table_of(source: Source) -> Table:
    """Split by SIF's own rule, unless the file is plainly a spreadsheet's table of relations."""
    if source.table or source.request.separator is not None:
        return Table.of(source)
    data = source.data
    separator = "\t" * (b"\t" in data)
    is_quoted = b'"' in data and (
        QUOTED.search(data) or (not separator and QUOTED_SPACE.search(data))
    )
    table = Table(source, separator, comments="", literal=not is_quoted)
    table.rows = tuple(map(table.row_at, islice(source.starts(0, ""), tuning.SAMPLE_ROWS)))
    if separator or is_sif(table):
        return table
    is_unsplit = all(row.width < 3 for row in table.rows if row.cells[0][0] not in COMMENTS)
    for other in (Table.separated_by(source, mark) for mark in ",;|"):
        if is_sif(other) or (is_unsplit and min((row.width for row in other.rows), default=0) > 1):
            return other
    return table


def _check_comments(source: Source, lists: NameLists) -> None:
    """A remark would become an edge. It shows by words that are found in no other row."""
    is_tag = np.array([name[0] in COMMENTS for name in lists.names])
    uses, starts = np.bincount(lists.ids), lists.starts
    for row in np.flatnonzero(is_tag[lists.firsts]):
        ids = lists.ids[starts[row] : starts[row] + lists.lengths[row]]
        first, *others = (lists.names[number] for number in ids)
        is_known = uses[ids[:2]].max() > 1 and (first not in COMMENTS or others)
        if not (is_known or RELATIONS.intersection(others[:1])) and (others or " " in first):
            cause = "looks like a comment, but SIF has none; remove it"
            raise source.line_error(cause, int(lists.positions[row]))


def _check_sif(source: Source, lists: NameLists) -> None:
    _check_comments(source, lists)
    if (is_short := lists.lengths == 2).any():
        position = int(lists.positions[is_short.argmax()])
        raise source.expected("a vertex, a relation and a vertex", position)
    if source.format == "sif":
        return
    relations = lists.ids[lists.starts[lists.lengths > 1] + 1]
    first = lists.names[relations[0]] if lists.lengths[0] > 1 else None
    is_unlike = first is not None and first not in RELATIONS and lists.is_first_row_apart()
    if is_unlike or (first != "pp" and lists.begins_with_sentence()):  # No title has a pp.
        raise lists.title_error(source, "sif")
    if (lists.lengths[lists.lengths > 1] == 4).all() and lists.lengths.max() == 4:
        row = lists.lengths.argmax()
        if NUMBER.fullmatch(score := lists.names[lists.ids[lists.starts[row] + 3]]):
            raise source.error(
                f"{shown(score)} could be a vertex or a weight; title the columns 'source', "
                "'relation', 'target' and 'weight' if it is a weight, or use --format sif",
                int(lists.positions[row]),
            )


def read(source: Source) -> Graph:
    table = table_of(replace(source, data=b"") if source.data == EMPTY else source)
    has_header = bool(table.rows) and titles.end_columns(table.rows[0].cells) == (0, 2)
    start = source.after(table.rows[0].position) if has_header else table.start
    lists = NameLists.scan(table, start)
    has_relation = lists.lengths > 1
    ids = np.delete(lists.ids, lists.starts[has_relation] + 1)
    names = [lists.names[number] for number in number_by_first_use(ids)]
    if names:
        _check_sif(source, lists)
    vertices = NameLists(names, ids, lists.lengths - has_relation, lists.positions)
    return source.build(typed_labels(names), *vertices.pairs())


def write(graph: Graph) -> Iterator[bytes]:
    names = [require_plain(label, "SIF") for label in plain_labels(graph)]
    for name in names:
        if QUOTED.search(f"{name}\tpp\t".encode()):
            raise InputError(f"SIF cannot hold the label {shown(name)}; write DIMACS")
    yield EMPTY * (not names)
    for block in edge_blocks(graph):
        rows = (f"{names[tail]}\tpp\t{names[head]}\n" for tail, head in block.tolist())
        yield "".join(rows).encode()
    for name in (names[vertex] for vertex in np.flatnonzero(np.diff(graph.offsets) == 0)):
        # Alone on its row, such a name would look like a comment, a title or no row.
        is_sentence = " " in name and (name[0] in COMMENTS or not graph.edge_count)
        is_blank = not name.strip('",;| ')
        yield (f"{name}\tpp\t{name}\n" if is_sentence or is_blank else f"{name}\t\n").encode()
