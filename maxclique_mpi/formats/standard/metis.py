"""METIS: `n m [fmt [ncon]]`, then a line of neighbours for each vertex."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats.labels import commented_labels, label_comments
from maxclique_mpi.formats.rules import NO_EDGE_WEIGHTS, Rule
from maxclique_mpi.formats.standard.number_rows import NumberRows
from maxclique_mpi.formats.text.numbers import exact_number
from maxclique_mpi.formats.text.source import Source, shown
from maxclique_mpi.formats.writing import number_line
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import weight_text

HEADER = re.compile(r"\s*(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,6}))?)?\s*", re.ASCII)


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
    """Which neighbours are followed by a weight that meets the rule."""
    weights = [exact_number(word) for words in rows.words() for word in words[leading + 1 :: 2]]
    if None in weights:
        raise rows.source.error("a threshold needs a number as every edge's weight")
    return rule.keeps(np.array(weights, np.float64))


def read(source: Source) -> Graph:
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
    rows.require(
        (rows.lengths >= leading) & ((rows.lengths - leading) % step == 0),
        "a weight that METIS's header calls for is missing",
    )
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


def write(graph: Graph) -> Iterator[bytes]:
    comments, fmt = "".join(label_comments(graph, "%")), "" if graph.weights is None else " 10"
    yield f"{comments}{graph.vertex_count} {graph.edge_count}{fmt}\n".encode()
    for vertex in range(graph.vertex_count):
        weight = (
            []
            if graph.weights is None
            else [weight_text(int(graph.weights[vertex]), graph.weight_scale)]
        )
        yield number_line([*weight, *(graph.row(vertex) + 1).tolist()])
