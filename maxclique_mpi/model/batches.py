"""Check listed cliques, and put them in the form in which the root passes them on."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import SolverError
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import Packed, join

# Once glibc has freed a block of this size, it keeps smaller ones for the next use. Otherwise every
# batch is made in fresh pages, whose faults cost a third of a listing's time.
HEAP_BYTES = 16 << 20


class Punctuation(NamedTuple):
    """These bytes stand before, between and after a clique's vertices."""

    opening: bytes
    separator: bytes
    closing: bytes


@dataclass(eq=False, repr=False)
class Encoding:
    """Every rank gets this, to finish the cliques that it finds."""

    #: The rows are the input graph's, and not the problem's, so that the check covers presolve too.
    offsets: NDArray[np.int64]
    neighbours: Vertices
    complement: bool
    names: Vertices  # Each of the problem's vertices is this one of the input.
    fixed: list[int]  # These vertices of the input join every clique.
    #: For text, the words are each input vertex's label and the separator, run together.
    punctuation: Punctuation | None = None
    words: NDArray[np.uint8] | None = None
    word_starts: NDArray[np.int64] | None = None


class Batch(NamedTuple):
    counts: Packed  # The counts go by size, up to the largest.
    largest: Packed  # This is one clique of that size.
    #: This is text, or else each clique as its size and its input vertices in ascending order.
    content: Packed
    length: int  # The text has so many bytes.

    def pack(self) -> Packed:
        return join([np.array([len(self.largest), self.length]), *self[:3]])

    @classmethod
    def unpack(cls, packed: Packed) -> Batch:
        size, length = packed[:2].tolist()
        rest = packed[3 + size :]
        return cls(packed[2 : 3 + size], rest[:size], rest[size:], length)

    @property
    def text(self) -> memoryview:
        return self.content.data.cast("B")[: self.length]


class Encoder:
    """One thread may use it."""

    def __init__(self, encoding: Encoding) -> None:
        from maxclique_core.listing import cliques

        np.empty(HEAP_BYTES, dtype=np.uint8)
        self._encoding, self._as_text = encoding, cliques.as_text
        rows = encoding.offsets, encoding.neighbours
        self._checker = cliques.Checker(*rows, encoding.complement, encoding.names, encoding.fixed)

    def encode(self, packed: Packed) -> Batch:
        """The argument has at least one clique of the problem."""
        try:
            cliques, counts, at = self._checker.sorted_cliques(packed)
        except ValueError as error:
            raise SolverError(f"a listed clique is wrong: {error}") from error
        largest, encoding = cliques[at + 1 : at + len(counts)], self._encoding
        if encoding.punctuation is None or encoding.words is None or encoding.word_starts is None:
            return Batch(counts, largest, cliques, 0)
        text = self._as_text(cliques, encoding.words, encoding.word_starts, *encoding.punctuation)
        return Batch(counts, largest, *text)
