"""METIS, LAD and NDE give the number of vertices, and then a row of numbers for each vertex."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.text_scan import PairScan, scan_rows
from maxclique_mpi.formats.labels import commented_labels, label_comments
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS, Rule
from maxclique_mpi.formats.text.numbers import exact_number
from maxclique_mpi.formats.text.source import Source, is_natural, shown
from maxclique_mpi.formats.writing import edge_lines, number_line
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import weight_text

HEADER = re.compile(r"\s*(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,6}))?)?\s*", re.ASCII)


@dataclass
class NumberRows:
    source: Source
    #: All rows lie end to end here, and -1 stands for a word that is no natural number.
    values: NDArray[np.int64]
    lengths: NDArray[np.int64]
    positions: NDArray[np.int64]

    @classmethod
    def scan(cls, source: Source, start: int, count: int, may_be_blank: bool) -> Self:
        """Read exactly `count` rows. Blank lines are ignored if the other lines are enough."""
        # One row too many is enough to refuse a long file of another kind.
        for row_limit in (count + 1, len(source.data)):
            values, offsets, positions = scan_rows(source.data, start, row_limit)
            lengths = np.diff(offsets)
            filled = np.flatnonzero(lengths)
            if len(filled) > count or positions[-1] == len(source.data):
                break
        if len(filled) >= count or not may_be_blank:
            rows = filled
        else:
            rows = np.arange(max(min(count, len(lengths)), filled.max(initial=-1) + 1))
        if len(rows) > count:
            position = positions[rows[count]]
            raise source.error(f"more rows than the {count:,} vertices", int(position))
        if len(rows) < count:
            raise source.error(
                f"the file ends after {len(rows):,} of {count:,} rows: it may be a cut download",
                len(source.data),
            )
        return cls(source, values, lengths[rows], positions[rows])

    @property
    def starts(self) -> NDArray[np.int64]:
        return np.cumsum(self.lengths) - self.lengths

    def words(self) -> Iterator[list[str]]:
        """Yield each row as text, for numbers that are not natural."""
        for position in self.positions.tolist():
            yield re.findall(r'[^ \t\r",;]+', self.source.line_at(position))

    def pairs(
        self, leading: int, first: int, step: int = 1
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Join each row to every `step`th number after its `leading` ones, counted from `first`."""
        count, heads = len(self.lengths), self.values
        if leading:
            heads = np.delete(heads, (self.starts[:, None] + np.arange(leading)).ravel())
        heads = heads[::step]
        tails = np.repeat(np.arange(count), (self.lengths - leading) // step)
        valid = (heads >= first) & (heads < first + count)
        if not valid.all():
            index = valid.argmin()
            found = f"vertex {heads[index]} is" if heads[index] >= 0 else "a word is no number, or"
            position = int(self.positions[tails[index]])
            raise self.source.error(f"{found} outside {first} to {first + count - 1}", position)
        heads -= first
        return tails, heads


def _add_weights(rows: NumberRows, column: int, per_vertex: int, graph: Graph) -> Graph:
    weights = rows.values[rows.starts + column]
    if per_vertex > 1:
        problem = rows.source.error(f"each vertex has {per_vertex} weights, not one", 0)
    elif (weights >= 0).all():
        return rows.source.weigh(graph, weights)
    elif None in (exact := [exact_number(words[column]) for words in rows.words()]):
        position = int(rows.positions[exact.index(None)])
        problem = rows.source.error("the weight is not a number", position)
    else:
        return rows.source.weigh(graph, exact)
    return replace(graph, weight_problem=str(problem))


def _strong_entries(rows: NumberRows, leading: int, rule: Rule) -> NDArray[np.bool_]:
    """Mark the neighbours that are followed by a weight that meets the rule."""
    weights = [exact_number(word) for words in rows.words() for word in words[leading + 1 :: 2]]
    if None in weights:
        raise rows.source.error("a threshold needs a number as every edge's weight")
    return rule.keeps(np.array(weights, np.float64))


def read_metis(source: Source) -> Graph:
    """Read `n m [fmt [ncon]]`, and then a line of neighbours for each vertex."""
    header, line = next(source.heads(comments="%#"), (0, ""))
    match = HEADER.fullmatch(line)
    if not match:
        raise source.error(f"expected METIS's 'VERTICES EDGES [FMT]', found {shown(line)}", header)
    count, edge_count = int(match[1]), int(match[2])
    has_size, has_weight, has_edge_weights = map(int, (match[3] or "").zfill(3))
    weight_count = has_weight * max(1, int(match[4] or 1))
    leading, step = has_size + weight_count, 1 + has_edge_weights
    source.require_room(count, edge_count, header)
    rows = NumberRows.scan(source, source.after(header), count, may_be_blank=not leading)
    is_short = (rows.lengths < leading) | ((rows.lengths - leading) % step != 0)
    cause = "a weight that METIS's header calls for is missing"
    source.refuse_first(is_short, rows.positions, cause)
    tails, heads = rows.pairs(leading, first=1, step=step)
    graph = source.build(commented_labels(source, header, count), tails, heads, listed_twice=True)
    listed = int(np.count_nonzero(tails != heads))
    if edge_count != graph.edge_count and 2 * edge_count != len(tails):
        cause = f"METIS's header says {edge_count:,} edges, the rows have {graph.edge_count:,}"
        # Rows that also disagree with each other are shifted, or are not METIS.
        if listed != 2 * graph.edge_count:
            raise source.error(cause, header)
        source.warn(cause)
    elif listed < 2 * graph.edge_count:
        if edge_count != graph.edge_count:
            raise source.error("the rows disagree: METIS lists each edge at both its ends", header)
        source.warn("some edges are listed at only one of their ends")
    if source.rule:
        if not has_edge_weights:
            raise source.error(NO_EDGE_WEIGHTS)
        strong = _strong_entries(rows, leading, source.rule)
        graph = Graph.from_index_pairs(count, tails[strong], heads[strong], graph.labels)
    return _add_weights(rows, has_size, weight_count, graph) if has_weight else graph


def write_metis(graph: Graph) -> Iterator[bytes]:
    comments, fmt = "".join(label_comments(graph, "%")), "" if graph.weights is None else " 10"
    yield f"{comments}{graph.vertex_count} {graph.edge_count}{fmt}\n".encode()
    for vertex in range(graph.vertex_count):
        row = (graph.row(vertex) + 1).tolist()
        if graph.weights is not None:
            row.insert(0, weight_text(int(graph.weights[vertex]), graph.weight_scale))
        yield number_line(row)


def _vertex_count(source: Source, whose: str) -> tuple[int, int]:
    """Return the first line's position, and the number of vertices that it gives."""
    header, line = next(source.heads(comments="%#"), (0, ""))
    if not is_natural(line.strip()):
        raise source.error(f"expected {whose} number of vertices, found {shown(line)}", header)
    source.require_room(int(line.strip()), 0, header)
    return header, int(line.strip())


def read_lad(source: Source) -> Graph:
    """Read the number of vertices, and then each one's degree and neighbours, counted from 0."""
    header, count = _vertex_count(source, "LAD's")
    rows = NumberRows.scan(source, source.after(header), count, may_be_blank=False)
    cause = "a LAD row must begin with the number of neighbours that follow"
    source.refuse_first(rows.values[rows.starts] != rows.lengths - 1, rows.positions, cause)
    return source.build(range(count), *rows.pairs(leading=1, first=0), listed_twice=True)


def write_lad(graph: Graph) -> Iterator[bytes]:
    yield number_line([graph.vertex_count])
    for vertex in range(graph.vertex_count):
        row = graph.row(vertex).tolist()
        yield number_line([len(row), *row])


def read_nde(source: Source) -> Graph:
    """Read "nodes, degrees, edges": the count, a line `vertex degree` for each, and the edges."""
    header, count = _vertex_count(source, "the")
    scan = PairScan(source.data, source.after(header), skipped=b"%#")
    if scan.stop >= 0:
        raise source.expected("two numbers", scan.stop)
    degrees, pairs = scan.pairs[:count], scan.pairs[count:]
    if not (
        np.array_equal(np.sort(degrees[:, 0]), np.arange(count))
        and pairs.max(initial=-1) < count
        and (np.bincount(pairs.ravel(), minlength=count)[degrees[:, 0]] == degrees[:, 1]).all()
    ):
        raise source.error(
            f"the {count:,} rows after this one seem to give each vertex's degree, but the edges "
            "below them disagree; if every row is an edge, put # before this line",
            header,
        )
    return source.build(range(count), *pairs.T)


def write_nde(graph: Graph) -> Iterator[bytes]:
    degrees = enumerate(np.diff(graph.offsets).tolist())
    yield b"%d\n" % graph.vertex_count + b"".join(b"%d %d\n" % row for row in degrees)
    yield from edge_lines(graph, b"%d %d\n", first=0)
