"""nauty's graph6 and sparse6 pack six bits into each printable character."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs.compressed_rows import from_graph6
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.formats.writing import edge_blocks
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory

BIAS = 63
LARGEST_SHORT_SIZE = 258047
LARGEST_UNCHECKED = 1000  # Even a complete graph of so many vertices fits any memory.
GRAPH = re.compile(rb"\s*(?:>>\w+6<<)?([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*+)\s*")
# sparse6 may repeat an edge, but far fewer times than this.
MAX_RECORDS_PER_PAIR = 100


def _bits(characters: bytes) -> NDArray[np.uint8]:
    sextets = np.frombuffer(characters, np.uint8) - BIAS
    return np.unpackbits((sextets[:, None] << 2).astype(np.uint8), axis=1, count=6).ravel()


def _characters(bits: NDArray[np.uint8]) -> bytes:
    return bytes((np.packbits(bits.reshape(-1, 6), axis=1) >> 2) + BIAS)


def _vertex_bits(count: int) -> int:
    return max(1, (count - 1).bit_length())


def _sparse_pairs(
    bits: NDArray[np.uint8], count: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Decode records (b, x): v += b; then x > v moves v to x, and any other x is an edge."""
    width = _vertex_bits(count) + 1
    records = bits[: len(bits) // width * width].reshape(-1, width)
    named = np.zeros(len(records), np.int64)
    for column in range(1, width):
        named = 2 * named + records[:, column]
    steps = np.cumsum(records[:, 0], dtype=np.int64)
    jumps = np.maximum.accumulate(np.concatenate([[0], named - steps]))
    current = steps + jumps[:-1]
    is_edge = (named <= current) & (current < count)
    return named[is_edge], current[is_edge]


def read(source: Source) -> Graph:
    lines = list(islice(source.heads(comments="#%"), 2)) or [(len(source.data), "")]
    if len(lines) > 1:
        raise source.error("a second graph: a file must hold only one", lines[1][0])
    return read_line(source, lines[0][0], source.after(lines[0][0]))


def read_line(source: Source, position: int, end: int) -> Graph:
    match = GRAPH.fullmatch(source.data, position, end)
    if not match:
        raise source.error("this is not graph6 or sparse6", position)
    kind, size, body = match.groups()
    count = 0
    for letter in size[len(size) // 4 :]:  # The longer forms begin with one or two marks.
        count = 64 * count + letter - BIAS
    if not count and b"6<<" not in match[0]:  # A lone ? is mostly a placeholder.
        raise source.error("the graph is empty; if that is meant, write '>>graph6<<?'", position)
    if kind == b":":
        source.require_room(count, 0, position)
        record_count = 6 * len(body) // (_vertex_bits(count) + 1)
        if record_count > MAX_RECORDS_PER_PAIR * (count + 8) ** 2:
            raise source.error(f"sparse6 for {count:,} vertices cannot be this long", position)
        return source.build(range(count), *_sparse_pairs(_bits(body), count))
    needed = -(-(count**2 if kind else count * (count - 1) // 2) // 6)
    if len(body) != needed:
        cause = f"graph6 takes {needed:,} characters for {count:,} vertices, not {len(body):,}"
        raise source.error(cause, position)
    if kind:  # This is digraph6.
        tails, heads = _bits(body)[: count**2].reshape(count, count).nonzero()
        return source.build(range(count), tails, heads)
    if count > LARGEST_UNCHECKED:
        source.require_room(count, int(np.count_nonzero(_bits(body))), position)
    return Graph(*from_graph6(body, count), range(count))


def _size(count: int) -> bytes:
    marks, digits = (0, 1) if count < BIAS else (1, 3) if count <= LARGEST_SHORT_SIZE else (2, 6)
    return b"~" * marks + bytes(BIAS + (count >> 6 * place) % 64 for place in range(digits)[::-1])


def write(graph: Graph) -> Iterator[bytes]:
    count = graph.vertex_count
    require_memory(count**2, f"graph6 for {count:,} vertices")
    bits = np.zeros(-(-count * (count - 1) // 12) * 6, np.uint8)
    for block in edge_blocks(graph, larger_first=True):
        bits[block[:, 0] * (block[:, 0] - 1) // 2 + block[:, 1]] = 1
    yield b">>graph6<<" * (not count) + _size(count) + _characters(bits) + b"\n"


def write_sparse6(graph: Graph) -> Iterator[bytes]:
    count, width = graph.vertex_count, _vertex_bits(graph.vertex_count)
    blocks = [np.empty((0, 2), np.int64), *edge_blocks(graph, larger_first=True)]
    larger, smaller = np.concatenate(blocks).T
    gaps = np.diff(larger, prepend=0)
    jumps = np.flatnonzero(gaps > 1)
    records = np.insert(smaller + ((gaps == 1) << width), jumps, larger[jumps] + (1 << width))
    record_bits = np.empty((len(records), width + 1), np.uint8)
    for column in range(width + 1):
        record_bits[:, column] = records >> (width - column) & 1
    padding = np.ones(-record_bits.size % 6, np.uint8)
    if count == 1 << width and len(padding) > width and larger[-1:].tolist() == [count - 2]:
        padding[0] = 0  # All ones would read as a loop at the last vertex.
    mark = b":" if count else b">>sparse6<<:"
    yield mark + _size(count) + _characters(np.concatenate([record_bits.ravel(), padding])) + b"\n"
