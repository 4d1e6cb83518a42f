"""The graph as the user gave it: compressed rows, labels and optional vertex weights."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple undirected graph on the vertices 0 to n - 1.

    Row v is `neighbours[offsets[v]:offsets[v + 1]]`: sorted, without repeats or v itself.
    """

    offsets: NDArray[np.int64]
    neighbours: NDArray[np.int32]
    labels: Sequence[Hashable] | NDArray[np.int64]
    weights: NDArray[np.int64] | None = None
    #: Why the input's weights cannot be used; an error only when weights are asked for.
    weight_problem: str | None = None
    #: Remarks from reading, such as merged repeats, for the caller to show.
    notes: tuple[str, ...] = ()

    @property
    def vertex_count(self) -> int:
        return len(self.offsets) - 1

    @property
    def edge_count(self) -> int:
        return len(self.neighbours) // 2

    def row(self, vertex: int) -> NDArray[np.int32]:
        return self.neighbours[self.offsets[vertex] : self.offsets[vertex + 1]]

    def labels_of(self, vertices: Sequence[int]) -> list[Any]:
        """The input's own names for these vertices."""
        if isinstance(self.labels, np.ndarray):
            return list(self.labels[list(vertices)].tolist())
        return [self.labels[vertex] for vertex in vertices]

    def first_violation(
        self, vertices: Sequence[int], complement: bool = False
    ) -> tuple[int, int] | None:
        """A pair that keeps `vertices` from being a clique (an independent set), or None."""
        members = np.zeros(self.vertex_count, dtype=bool)
        for vertex in vertices:
            if members[vertex]:
                return vertex, vertex
            members[vertex] = True
        for vertex in vertices:
            row = self.row(vertex)
            adjacent = row[members[row]]
            if complement and len(adjacent):
                return vertex, int(adjacent[0])
            if not complement and len(adjacent) != len(vertices) - 1:
                return vertex, min(set(vertices) - {vertex, *adjacent.tolist()})
        return None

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
        tail, head = tail[tail != head], head[tail != head]
        keys = np.unique(np.concatenate([tail * vertex_count + head, head * vertex_count + tail]))
        offsets = np.searchsorted(keys, np.arange(vertex_count + 1) * vertex_count)
        neighbours = (keys % max(vertex_count, 1)).astype(np.int32)
        return cls(offsets, neighbours, range(vertex_count) if labels is None else labels)

    @classmethod
    def from_adjacency(
        cls, adjacency: NDArray[np.bool_], labels: Sequence[Hashable] | None = None
    ) -> Graph:
        """Build from a square matrix; an entry in either triangle is an edge."""
        return cls.from_index_pairs(len(adjacency), *np.nonzero(adjacency), labels=labels)
