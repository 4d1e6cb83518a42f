"""Binary DIMACS: the preamble's length, the preamble, then the lower triangle as bits."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from maxclique_core.graphs.compressed_rows import from_lower_triangle
from maxclique_mpi.formats.labels import commented_labels
from maxclique_mpi.formats.standard import dimacs
from maxclique_mpi.formats.text.source import BINARY_DIMACS, Source
from maxclique_mpi.formats.writing import dense_row
from maxclique_mpi.graph import Graph


def read(source: Source) -> Graph:
    match = BINARY_DIMACS.match(source.data)
    if not match:
        raise source.error("binary DIMACS begins with the length of its preamble", 0)
    body = match.end() + int(match[1])
    if body > len(source.data):
        raise source.error("the file is cut short inside its preamble", len(source.data))
    preamble = replace(source, data=source.data[:body])
    header = dimacs.read_header(preamble)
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
    if loops:
        source.notes.append(f"{source.name}: dropped {loops:,} loop{'s' * (loops > 1)}")
    # The body's length is already checked, so a different count is no sign of a cut.
    if header.edge_count not in (graph.edge_count, graph.edge_count + loops, 2 * graph.edge_count):
        counts = f"{graph.edge_count:,} edges, though the header says {header.edge_count:,}"
        source.notes.append(f"{source.name}: {counts}")
    return dimacs.add_weights(preamble, header, graph)


def write(graph: Graph) -> Iterator[bytes]:
    preamble = dimacs.preamble(graph)
    yield b"%d\n%b" % (len(preamble), preamble)
    for vertex in range(graph.vertex_count):
        yield np.packbits(dense_row(graph, vertex)[: vertex + 1]).tobytes()
