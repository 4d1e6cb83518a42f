"""A Graph is what the user gave: compressed rows, labels and optional vertex weights."""

from __future__ import annotations

import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_core.graphs import compressed_rows
from maxclique_mpi.errors import InputError
from maxclique_mpi.memory import require_memory
from maxclique_mpi.weights import Weights, scaled_weights

MAX_VERTICES = 2**31 - 1
# Memory peaks at these bytes a vertex and an edge while the rows are built.
PEAK_BYTES = 24, 12


def require_room(vertex_count: int, edge_count: int, peak: tuple[int, int] = PEAK_BYTES) -> None:
    """Raise InputError if a graph of this size cannot be held."""
    if vertex_count > MAX_VERTICES:
        raise InputError(f"{vertex_count:,} vertices are more than the limit of {MAX_VERTICES:,}")
    purpose = f"a graph of {vertex_count:,} vertices and {edge_count:,} edges"
    require_memory(peak[0] * vertex_count + peak[1] * edge_count, purpose)


def loop_notes(count: int) -> tuple[str, ...]:
    return (f"dropped {count:,} loop{'s' * (count > 1)}",) if count else ()


def _text(label: Hashable) -> str:
    """Spell a label as typed, whichever way the keyboard composes its accents."""
    return unicodedata.normalize("NFC", str(label))


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """This is a simple undirected graph on the vertices 0 to n - 1.

    Row v is `neighbours[offsets[v]:offsets[v + 1]]`: sorted, without repeats or v itself.
    """

    offsets: NDArray[np.int64]
    neighbours: NDArray[np.int32]
    labels: Sequence[Hashable] | NDArray[np.int64]
    #: The input's weights, of any sign, are scaled by `weight_scale`. Magnitudes total under 2^62.
    weights: NDArray[np.int64] | None = None
    #: This says why the input's weights cannot be used. It is an error only if they are asked for.
    weight_problem: str | None = None
    #: The caller is to show these remarks from reading, such as merged repeats.
    notes: tuple[str, ...] = ()
    #: This is 1 for whole weights, and else the power of ten that makes them whole.
    weight_scale: int = 1
    #: Where decimals did not fit and were rounded, this bounds the error of any clique's weight.
    weight_rounding: float = 0.0
    #: This says how a table was read: its `columns`, the `rule`, and how many `pairs` it `kept`.
    reading: dict[str, Any] | None = None

    def __repr__(self) -> str:
        return f"<Graph of {self.vertex_count} vertices and {self.edge_count} edges>"

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2

    @property
    def rows(self) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
        """Return `offsets` and `neighbours` as the compiled code needs them."""
        offsets = np.ascontiguousarray(self.offsets, np.int64)
        return offsets, np.ascontiguousarray(self.neighbours, np.int32)

    @property
    def prepared(self) -> dict[bool, bytes]:
        """A solve keeps the ordered matrix of a small graph here, or of its complement."""
        kept: dict[bool, bytes] = vars(self).setdefault("_prepared", {})
        return kept

    def __getstate__(self) -> dict[str, Any]:
        """What was prepared is in a layout that another release may not have."""
        return {name: value for name, value in vars(self).items() if name != "_prepared"}

    def row(self, vertex: int) -> NDArray[np.int32]:
        return self.neighbours[self.offsets[vertex] : self.offsets[vertex + 1]]

    def labels_of(self, vertices: Sequence[int]) -> list[Any]:
        """Return the input's own names for these vertices."""
        if isinstance(self.labels, np.ndarray):
            return list(self.labels[list(vertices)].tolist())
        return [self.labels[vertex] for vertex in vertices]

    def vertices_named(self, names: Iterable[Hashable]) -> list[int]:
        """Find the vertices with these labels. A string also finds the label that prints as it."""
        labels = self.labels.tolist() if isinstance(self.labels, np.ndarray) else self.labels
        by_label = {label: vertex for vertex, label in enumerate(labels)}
        by_text: dict[str, int] = {}
        vertices = []
        for name in names:
            try:
                vertex = by_label.get(name)
            except TypeError:  # What cannot be hashed is no label.
                vertex = None
            if vertex is None and isinstance(name, str):
                by_text = by_text or {_text(label): number for label, number in by_label.items()}
                vertex = by_text.get(_text(name))
            if vertex is None:
                raise InputError(f"the graph has no vertex {name!r}")
            vertices.append(vertex)
        return vertices

    def unscaled(self, value: int) -> int | float:
        """Return a total of `weights` in the input's units."""
        return int(value) if self.weight_scale == 1 else int(value) / self.weight_scale

    def first_violation(
        self, vertices: Sequence[int] | NDArray[Any], complement: bool = False
    ) -> tuple[int, int] | None:
        """Find a pair that keeps `vertices` from being a clique (an independent set), if any."""
        members = vertices.tolist() if isinstance(vertices, np.ndarray) else list(vertices)
        return compressed_rows.first_violation(*self.rows, members, complement)

    @classmethod
    def from_index_pairs(
        cls,
        vertex_count: int,
        tails: ArrayLike,
        heads: ArrayLike,
        labels: Sequence[Hashable] | NDArray[np.int64] | None = None,
    ) -> Graph:
        """Build from vertex numbers counted from 0; loops are dropped and repeats merged."""
        tail, head = np.asarray(tails, dtype=np.int64), np.asarray(heads, dtype=np.int64)
        require_room(vertex_count, len(tail))
        try:
            offsets, neighbours, loops = compressed_rows.from_pairs(vertex_count, tail, head)
        except ValueError as error:
            raise InputError(str(error)) from None
        labels = range(vertex_count) if labels is None else labels
        return cls(offsets, neighbours, labels, notes=loop_notes(loops))

    @classmethod
    def from_adjacency(
        cls, adjacency: NDArray[np.bool_], labels: Sequence[Hashable] | None = None
    ) -> Graph:
        """Build from a square matrix; an entry in either triangle is an edge."""
        matrix = np.asarray(adjacency, dtype=bool)
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError(f"an adjacency matrix must be square, not of shape {matrix.shape}")
        count = len(matrix)
        require_room(count, int(np.count_nonzero(matrix)) // 2)
        first_bits = np.arange(count, dtype=np.int64) * count
        rows = compressed_rows.from_lower_triangle(np.packbits(matrix | matrix.T), first_bits)
        notes = loop_notes(int(matrix.trace()))
        return cls(*rows, range(count) if labels is None else labels, notes=notes)

    @classmethod
    def from_edges(
        cls,
        pairs: Iterable[Iterable[Hashable]],
        nodes: Iterable[Hashable] | None = None,
        weights: Weights | None = None,
    ) -> Graph:
        """Build from pairs of any hashable objects, which become the labels.

        The vertices are `nodes`, then the other ends in order of first use. `weights` maps each
        to its weight, or lists the weights in that order.
        """
        numbers = {node: i for i, node in enumerate(dict.fromkeys(() if nodes is None else nodes))}
        ends = []
        for pair in pairs.tolist() if isinstance(pairs, np.ndarray) else pairs:
            try:
                tail, head = pair
                ends.append(numbers.setdefault(tail, len(numbers)))
                ends.append(numbers.setdefault(head, len(numbers)))
            except (TypeError, ValueError):
                raise InputError(f"an edge must be two hashable nodes, not {pair!r}") from None
        graph = cls.from_index_pairs(len(numbers), ends[::2], ends[1::2], list(numbers))
        return graph if weights is None else graph.with_weights(weights)

    def with_weights(self, weights: Weights) -> Graph:
        """Return this graph with these weights, given by label or in the vertices' order."""
        values, scale, rounding = scaled_weights(weights, self.labels)
        graph = replace(
            self, weights=values, weight_scale=scale, weight_rounding=rounding, weight_problem=None
        )
        vars(graph)["_prepared"] = self.prepared  # The order does not depend on the weights.
        return graph
