"""DIMACS has `p edge n m`, then `e u v` for an edge and `n v w` for a vertex weight."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.compressed_rows import from_lower_triangle
from maxclique_core.graphs.text_scan import PairScan
from maxclique_mpi.formats.labels import commented_labels, label_comments
from maxclique_mpi.formats.request import NO_EDGE_WEIGHTS
from maxclique_mpi.formats.text.numbers import exact_number
from maxclique_mpi.formats.text.source import BINARY_DIMACS, Source, is_natural, shown
from maxclique_mpi.formats.writing import dense_row, edge_lines
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import weight_text

# These begin comments, weights, fixed colours, and the geometry of the challenge's generators.
NOT_EDGES = b"cC#%nNfFdDvVxX"
WEIGHT_LINE = re.compile(rb"\n[ \t]*([nN])[ \t]+(\S*)[ \t]*(\S*)")
OTHER_PROBLEMS = {"cnf", "wcnf", "sat", "sp", "max", "min", "asn", "ocr"}
# The PACE challenges use these for hitting sets and hypertree decompositions.
HYPERGRAPHS = {"hs", "htd"}


class Header(NamedTuple):
    position: int
    vertex_count: int
    edge_count: int


def _read_header(source: Source) -> Header:
    """Read the `p` line. Above it, anything but edges and weights is a title."""
    for position, line in source.heads(comments="cC#%"):
        words = line.lower().split()
        if words[0] in ("e", "n") and len(words) > 2 and is_natural(words[1]):
            raise source.error("the line 'p edge VERTICES EDGES' must come first", position)
        if words[0] != "p":
            continue
        if HYPERGRAPHS.intersection(words):
            raise source.line_error("begins a hypergraph, whose rows are sets, not pairs", position)
        if OTHER_PROBLEMS.intersection(words):
            raise source.line_error("is not an undirected graph's header", position)
        counts = words[1:3] if len(words) > 1 and is_natural(words[1]) else words[2:4]
        if len(counts) < 2 or not all(map(is_natural, counts)):
            raise source.expected("'p edge VERTICES EDGES'", position)
        header = Header(position, int(counts[0]), int(counts[1]))
        # The count of edges may be doubled.
        source.require_room(header.vertex_count, header.edge_count // 2, position)
        return header
    raise source.error("there is no line 'p edge VERTICES EDGES'", len(source.data))


def _check_edge_count(source: Source, header: Header, listed: int, graph: Graph) -> None:
    """Warn unless the header counts lines or edges, each once or twice."""
    if header.edge_count not in (listed, 2 * listed, graph.edge_count, 2 * graph.edge_count):
        hint = "it may be a cut download" if listed < header.edge_count else "it may be damaged"
        source.warn(f"the header says {header.edge_count:,} edges, the file has {listed:,}: {hint}")


def _add_weights(source: Source, header: Header, graph: Graph) -> Graph:
    """Apply the `n` lines; a vertex without one weighs 1."""
    if all(source.data.find(key, source.after(header.position)) < 0 for key in (b"n", b"N")):
        return graph
    weights: dict[int, Any] = {}
    for match in WEIGHT_LINE.finditer(source.data, header.position):
        vertex, text = match[2].decode(errors="replace"), match[3].decode(errors="replace")
        if not is_natural(vertex) or not 1 <= int(vertex) <= header.vertex_count:
            cause = f"vertex {shown(vertex)} is outside 1 to {header.vertex_count}"
        elif (weight := exact_number(text)) is None:
            cause = f"the weight {shown(text)} is not a number"
        elif weights.setdefault(int(vertex) - 1, weight) != weight:
            cause = f"vertex {vertex} has two different weights"
        else:
            continue
        return replace(graph, weight_problem=str(source.error(cause, match.start(1))))
    if not weights:
        return graph
    return source.weigh(graph, [weights.get(vertex, 1) for vertex in range(header.vertex_count)])


def _edge_weights(source: Source, start: int, column: int, edge_count: int) -> NDArray[np.float64]:
    """Return the word in this column of each line from `start`, which is an edge."""
    from maxclique_mpi.formats.text.table import Table

    scan = Table(source, comments=NOT_EDGES.decode()).scan(start, "-" * column + "v")
    is_number = np.isfinite(scan.values)
    if len(is_number) != edge_count or (edge_count and not is_number.any()):
        raise source.error(NO_EDGE_WEIGHTS)
    cause = "a threshold needs a number as this edge's weight"
    source.refuse_first(~is_number, scan.positions, cause)
    return scan.values


def read(source: Source) -> Graph:
    header = _read_header(source)
    count, body = header.vertex_count, source.after(header.position)
    scan = PairScan(source.data, body, keyword=b"e", skipped=NOT_EDGES, lowest=1, highest=count)
    has_keyword = True
    if scan.stop >= 0 and not len(scan.pairs) and source.head_at(scan.stop).lstrip()[:1].isdigit():
        # The PACE challenges write edges without the `e`.
        scan = PairScan(source.data, body, skipped=b"cC#%", lowest=1, highest=count)
        has_keyword = False
        if scan.ragged >= 0 and not source.format:
            raise source.error(
                "this row and the first differ in length, as a hypergraph's do; "
                "use --format dimacs if each row's first two numbers are an edge",
                scan.ragged,
            )
    if scan.stop >= 0:
        words = source.head_at(scan.stop).split() or [""]
        if words[0].lower() == "p":
            raise source.error("a second 'p' line: a file holds one graph", scan.stop)
        raise source.pair_error(scan.stop, words[words[0].lower() == "e" :], count)
    pairs = np.subtract(scan.pairs, 1, out=scan.pairs)
    labels = commented_labels(source, header.position, count)
    if source.rule is None:
        graph = source.build(labels, *pairs.T)
        _check_edge_count(source, header, len(pairs), graph)
    else:
        _check_edge_count(source, header, len(pairs), Graph.from_index_pairs(count, *pairs.T))
        strong = source.rule.keeps(_edge_weights(source, body, 2 + has_keyword, len(pairs)))
        graph = source.build(labels, *pairs[strong].T)
    return _add_weights(source, header, graph)


def _preamble(graph: Graph) -> bytes:
    lines = [*label_comments(graph, "c"), f"p edge {graph.vertex_count} {graph.edge_count}\n"]
    if graph.weights is not None:
        lines += (
            f"n {vertex} {weight_text(weight, graph.weight_scale)}\n"
            for vertex, weight in enumerate(graph.weights.tolist(), 1)
        )
    return "".join(lines).encode()


def write(graph: Graph) -> Iterator[bytes]:
    yield _preamble(graph)
    yield from edge_lines(graph, b"e %d %d\n")


def read_dimacs_binary(source: Source) -> Graph:
    """Read the preamble's length, the preamble, and then the lower triangle as bits."""
    match = BINARY_DIMACS.match(source.data)
    if not match:
        raise source.error("binary DIMACS begins with the length of its preamble", 0)
    body = match.end() + int(match[1])
    if body > len(source.data):
        raise source.error("the file is cut short inside its preamble", len(source.data))
    preamble = replace(source, data=source.data[:body])
    header = _read_header(preamble)
    count, bits = header.vertex_count, np.frombuffer(source.data, np.uint8)[body:]
    blocks, rest = divmod(count, 8)
    needed = (4 * blocks + rest) * (blocks + 1)
    if len(bits) < needed or source.data[body + needed :].strip(b"\r\n\0"):
        raise source.error(
            f"{count:,} vertices take {needed:,} bytes after the preamble, not {len(bits):,}: "
            + ("the file is cut short" if len(bits) < needed else "the file is damaged"),
            header.position,
        )
    vertices = np.arange(count, dtype=np.int64)
    row_bytes = vertices // 8 + 1
    first_bits = 8 * (np.cumsum(row_bytes) - row_bytes)
    labels = commented_labels(preamble, header.position, count)
    graph = Graph(*from_lower_triangle(bits, first_bits), labels)
    loops = int(np.count_nonzero(bits[(first_bits + vertices) // 8] & (128 >> vertices % 8)))
    source.note_loops(loops)
    # The body's length is already checked, so a different count is no sign of a cut.
    if header.edge_count not in (graph.edge_count, graph.edge_count + loops, 2 * graph.edge_count):
        source.note(f"{graph.edge_count:,} edges, though the header says {header.edge_count:,}")
    return _add_weights(preamble, header, graph)


def write_dimacs_binary(graph: Graph) -> Iterator[bytes]:
    preamble = _preamble(graph)
    yield b"%d\n%b" % (len(preamble), preamble)
    for vertex in range(graph.vertex_count):
        yield np.packbits(dense_row(graph, vertex)[: vertex + 1]).tobytes()
