"""Edge lists come as SNAP, KONECT, CSV and TSV, with numbers or names for vertices."""

import re
from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.compressed_rows import number_by_first_use
from maxclique_mpi.formats.edge_list import dialects
from maxclique_mpi.formats.edge_list.doubts import (
    check_names,
    check_reading,
    could_be_size,
    has_untold_header,
)
from maxclique_mpi.formats.edge_list.ends import Ends, read_ends
from maxclique_mpi.formats.edge_list.layout import EdgeTable, find_layout
from maxclique_mpi.formats.edge_list.values import check_values, kept_rows
from maxclique_mpi.formats.labels import as_text_cell, plain_labels, typed_labels, without_guards
from maxclique_mpi.formats.request import with_account
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.formats.text.table import quoted
from maxclique_mpi.formats.text.titles import qualifier_columns
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph

# Numbers are renumbered this many at a time, to avoid a second copy of the edges.
BLOCK = 1 << 16
DECLARED_EDGES = re.compile(
    rb"(?m)^# Nodes: \d+ Edges: (\d{1,18})|\A%[ a-z]+\r?\n% (\d{1,18}) \d+ \d+"
)


def _renumber(ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """Replace numbers by their ranks, and return the distinct ones in increasing order."""
    largest = int(ends.max(initial=-1))
    if largest <= 2 * len(ends):
        used = np.zeros(largest + 1, dtype=bool)
        used[ends] = True
        labels = np.flatnonzero(used)
        if len(labels) and len(labels) == largest + 1 - labels[0]:  # There are no gaps.
            ends -= labels[0]
            return labels
        ranks = np.cumsum(used, dtype=np.int32) - 1
    else:
        labels = number_by_first_use(ends)
        order = np.argsort(labels)
        labels, ranks = labels[order], np.argsort(order).astype(np.int32)
    for start in range(0, len(ends), BLOCK):
        ends[start : start + BLOCK] = ranks[ends[start : start + BLOCK]]
    return labels


def _warn_if_cut(source: Source, listed: int) -> None:
    declared = DECLARED_EDGES.search(source.data[:4096])
    if declared and (count := int(declared[1] or declared[2])) > listed != count // 2:
        source.warn(
            f"the header says {count:,} edges, the file has {listed:,}: it may be a cut download"
        )


def _number_vertices(edges: EdgeTable, ends: Ends) -> Sequence[Hashable] | NDArray[np.int64]:
    """Make the pairs count from 0, and return the labels."""
    if ends.names is not None:
        is_ours = edges.header == ["source", "target"] and b"'" in edges.source.data
        return typed_labels(without_guards(ends.names) if is_ours else ends.names)
    if dialects.konect_banner(edges)[0] != b"bip":
        return _renumber(ends.pairs.reshape(-1))
    tails, heads = ends.pairs.T.copy()
    left, right = _renumber(tails), _renumber(heads)
    ends.pairs = np.column_stack([tails, heads + len(left)])
    return [f"left{label}" for label in left] + [f"right{label}" for label in right]


def _read_rows(source: Source) -> tuple[EdgeTable, Ends]:
    edges = find_layout(source)
    if columns := dialects.cytoscape_columns(edges):
        return edges, dialects.cytoscape_ends(edges, columns)
    ends = read_ends(edges, as_names=bool(qualifier_columns(edges.header, edges.columns)))
    if has_untold_header(edges, ends):
        source.notes.clear()
        edges = find_layout(source, has_header=True)
        ends = read_ends(edges)
    if qualifiers := qualifier_columns(edges.header, edges.columns):
        dialects.tell_samples_apart(edges, ends, qualifiers)
    return edges, ends


def _sized_graph(edges: EdgeTable, ends: Ends) -> Graph | None:
    """If a first row `n m` were an edge, a table of weights would name the vertex m. So where
    there is one, the row is taken for the size, and that table must then name just n vertices."""
    source, pairs = edges.source, ends.pairs[1:]
    if source.rule or ends.ragged >= 0 or not could_be_size(edges, ends):
        return None
    (count, edge_count), first = ends.pairs[0].tolist(), int(pairs.min() > 0)
    if edge_count <= count or pairs.max() >= first + count:
        return None
    source.note("took the first row for the graph's size")
    graph = source.build(range(first, first + count), *(pairs - first).T)
    return with_account(graph, source.name, [1, 2], None, len(pairs), len(pairs))


def read(source: Source) -> Graph:
    edges, ends = _read_rows(source)
    row_count, rule = len(ends.pairs), source.rule
    if not row_count:
        if not edges.header:
            raise source.error("there are no edges in the file")
        source.warn("there are no edges below the header")
    if dialects.konect_banner(edges)[0]:
        edges.choice = edges.choice._replace(is_declared=True)
    if source.request.has_weights and (graph := _sized_graph(edges, ends)):
        return graph
    kept = dialects.surviving_rows(edges, ends)
    check_reading(edges, ends)
    if ends.names is not None:
        check_names(edges, ends, ends.names)
    _warn_if_cut(source, row_count)
    if rule and row_count:
        strong = kept_rows(edges, ends, rule)
        kept = strong if kept is None else kept & strong
    labels = _number_vertices(edges, ends)
    pairs = ends.pairs if kept is None else ends.pairs[kept]
    graph = source.build(labels, *pairs.T)
    if kept is None:
        check_values(edges, ends, graph)
    is_open = edges.table.separator and not (edges.header or source.insists)
    if is_open and edges.rows[0].cells == ["0", "1"]:
        source.note("took the first row for an edge; put # before it if it is pandas' header")
    columns = [edges.view.name(column) for column in edges.columns]
    if rule:
        value = edges.choice.value
        columns.append("weight" if value is None else edges.view.name(value))
    return with_account(graph, source.name, columns, rule, len(pairs), row_count)


def _write(graph: Graph, header: str, separator: str) -> Iterator[bytes]:
    texts = map(str, plain_labels(graph))
    cells = [quoted(text if header else as_text_cell(text), "an edge list") for text in texts]
    yield f"{header}source{separator}target\n".encode()
    # A loop is the only way to name a vertex that has no edge.
    isolated = np.flatnonzero(np.diff(graph.offsets) == 0)
    for block in chain(edge_blocks(graph), [np.column_stack([isolated, isolated])]):
        rows = (f"{cells[tail]}{separator}{cells[head]}\n" for tail, head in block.tolist())
        yield "".join(rows).encode()


write = partial(_write, header="# ", separator=" ")
write_csv = partial(_write, header="", separator=",")
write_tsv = partial(_write, header="", separator="\t")
