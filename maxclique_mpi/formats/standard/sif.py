"""Cytoscape's SIF: a vertex, a kind of relation, then the vertices that it joins."""

from collections.abc import Iterator

import numpy as np

from maxclique_core.graphs.compressed_rows import number_by_first_use
from maxclique_mpi.formats.labels import plain_labels, typed_labels
from maxclique_mpi.formats.standard.name_lists import NameLists
from maxclique_mpi.formats.text import titles
from maxclique_mpi.formats.text.numbers import NUMBER
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.text.table import Table, quoted
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph

# Cytoscape's own relations, and the dashes and arrows that people type between two names.
RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}
RELATIONS |= {"-", "--", "->", "-->", "<->", "<-", "=>", "\u2013", "\u2014", "\u2192", "\u2194"}
# A middle column with more kinds than this, or with fewer rows for each, may hold vertices.
MAX_RELATIONS = 20
ROWS_PER_RELATION = 3


def is_sif(table: Table) -> bool:
    """Whether the middle column holds a few words that are no vertices, between like columns."""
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
    if max(map(len, rows)) > 3 or len(middles) > MAX_RELATIONS:
        return False
    ends = [cell for row in rows for cell in (row[0], row[2])]
    is_phrase = not any(" " in end or "_" in end for end in ends)
    if not all(
        titles.is_unlike(word, ends) or (is_phrase and ({" ", "_"} & {*word})) for word in middles
    ):
        return False  # the hubs of a graph, as likely
    scan = table.scan(table.start, "nnn")
    ids = scan.ids.reshape(-1, 3)
    ids = ids[ids.min(axis=1) >= 0]
    is_first, is_middle, is_last = (
        np.bincount(c, minlength=len(scan.is_number)) > 0 for c in ids.T
    )
    most = 1 if scan.is_number[ids[:, 0]].all() else max(1, len(ids) // ROWS_PER_RELATION)
    return bool(
        is_middle.sum() <= min(most, MAX_RELATIONS)
        and (is_first & is_last).any()
        and not (is_middle & (is_first | is_last)).any()
    )


def _check_rows(source: Source, lists: NameLists) -> None:
    if (is_short := lists.lengths == 2).any():
        position = int(lists.positions[is_short.argmax()])
        raise source.expected("a vertex, a relation and a vertex", position)
    if source.format_given:
        return
    relations = lists.ids[lists.starts[lists.lengths > 1] + 1]
    first = lists.names[relations[0]] if lists.lengths[0] > 1 else None
    is_unlike = first is not None and first not in RELATIONS and lists.is_first_row_apart()
    if is_unlike or (first != "pp" and lists.begins_with_sentence()):  # no title has a pp
        position = int(lists.positions[0])
        raise source.line_error(
            "could be a title or a header; put # before it if it is one, or use --format sif",
            position,
        )
    if (lists.lengths[lists.lengths > 1] == 4).all() and lists.lengths.max() == 4:
        row = lists.lengths.argmax()
        if NUMBER.fullmatch(score := lists.names[lists.ids[lists.starts[row] + 3]]):
            raise source.error(
                f"{shown(score)} could be a vertex or a weight; title the columns 'source', "
                "'relation', 'target' and 'weight' if it is a weight, or use --format sif",
                int(lists.positions[row]),
            )


def read(source: Source) -> Graph:
    # With a tab anywhere, spaces are parts of names.
    table = Table.separated_by(source, "\t") if b"\t" in source.data else Table.of(source)
    has_header = bool(table.rows) and titles.end_columns(table.rows[0].cells) == (0, 2)
    lists = NameLists.scan(
        table, source.after(table.rows[0].position) if has_header else table.start
    )
    has_relation = lists.lengths > 1
    ids = np.delete(lists.ids, lists.starts[has_relation] + 1)
    names = [lists.names[number] for number in number_by_first_use(ids)]
    if names:
        _check_rows(source, lists)
    vertices = NameLists(names, ids, lists.lengths - has_relation, lists.positions)
    return source.build(typed_labels(names), *vertices.pairs())


def write(graph: Graph) -> Iterator[bytes]:
    texts = list(map(str, plain_labels(graph)))
    cells = [quoted(text, "SIF") for text in texts]
    # Cytoscape knows no quotes, and tabs make most of them needless.
    cells = [
        cell if '"' in text or text[0] in "#%{,;|" else text
        for text, cell in zip(texts, cells, strict=True)
    ]
    if not cells:
        yield b"# no vertices\n"
    elif not graph.edge_count and " " in texts[0]:  # alone on the first line it looks like a title
        yield f"{cells[0]}\tpp\t{cells[0]}\n".encode()
    for block in edge_blocks(graph):
        yield "".join(
            f"{cells[tail]}\tpp\t{cells[head]}\n" for tail, head in block.tolist()
        ).encode()
    for vertex in np.flatnonzero(np.diff(graph.offsets) == 0):
        yield f"{cells[vertex]}\t\n".encode()
