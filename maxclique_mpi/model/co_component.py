"""One part of a problem by itself, as presolve's bounds and the engines see it."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.graph import Graph
from maxclique_mpi.model.incumbents import CLOSED, Incumbents
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import colour_count, graph_of, matrix_of
from maxclique_mpi.model.problem import Matrix, Problem

# A co-component with few conflicts and more vertices than this is not worth a matrix: a search would go
# thousands of nodes deep, with a row of it at each.
MATRIX_VERTICES = 4096
# The bitset search finishes a smaller co-component before another engine is loaded.
SMALL_COMPONENT = 128
# From this many vertices, branching without symmetry or reductions has next to no chance.
LARGE_COMPONENT = 1500


def slice_of(graph: Graph, vertices: range) -> Graph:
    """The subgraph on a range of vertices that no edge leaves."""
    if len(vertices) == graph.vertex_count:
        return graph
    offsets = graph.offsets[vertices.start : vertices.stop + 1]
    neighbours = graph.neighbours[offsets[0] : offsets[-1]] - np.int32(vertices.start)
    return Graph(offsets - offsets[0], neighbours, range(len(vertices)))


class CoComponent:
    """Its vertices are numbered from 0. The matrix and the conflicts are made when first used."""

    def __init__(self, problem: Problem, index: int, incumbents: Incumbents, seed: int = 0) -> None:
        self.problem, self.index, self.incumbents, self.seed = problem, index, incumbents, seed
        self.slot = problem.first_component_slot + index
        self.vertices = range(
            problem.component_ends[index - 1] if index else 0, problem.component_ends[index]
        )
        self.size = len(self.vertices)

    @property
    def fits_matrix(self) -> bool:
        """Ask this before using `matrix`."""
        return self.problem.matrix is not None or self.size <= MATRIX_VERTICES

    @property
    def is_small(self) -> bool:
        return self.size < SMALL_COMPONENT

    @property
    def is_large(self) -> bool:
        return self.size >= LARGE_COMPONENT and not self.problem.orbital

    def forget_graph(self) -> None:
        for name in ("matrix", "conflicts"):
            vars(self).pop(name, None)

    @cached_property
    def matrix(self) -> Matrix:
        whole = self.problem.matrix
        if whole is None:
            return matrix_of(self.conflicts, complement=True)
        return whole if self.size == len(whole) else kernel.submatrix(whole, self.vertices)

    @cached_property
    def conflict_count(self) -> int:
        """Ask this before using `conflicts`, which take 8 bytes each."""
        if self.problem.matrix is None:
            return self.conflicts.edge_count
        return (self.size * (self.size - 1) - int(kernel.degrees_of(self.matrix).sum())) // 2

    @cached_property
    def conflicts(self) -> Graph:
        offsets, neighbours = self.problem.offsets, self.problem.neighbours
        if offsets is None or neighbours is None:
            return graph_of(kernel.complement_of(self.matrix))
        return slice_of(Graph(offsets, neighbours, range(len(offsets) - 1)), self.vertices)

    @cached_property
    def colour_count(self) -> int:
        return colour_count(self.matrix)

    @property
    def weights(self) -> NDArray[np.int64] | None:
        weights = self.problem.weights
        return None if weights is None else weights[self.vertices.start : self.vertices.stop]

    @property
    def incumbent(self) -> int:
        """The value to beat."""
        return int(self.incumbents.values[self.slot])

    @property
    def bound(self) -> int:
        """The best upper bound that is known."""
        proved = self.incumbents.bounds.get(self.slot, CLOSED)
        return min(self.problem.component_bounds[self.index], proved)

    @property
    def gap(self) -> int:
        """The co-component is closed once this is not above 0."""
        return self.bound - self.incumbent

    def best_clique(self) -> list[int]:
        clique = self.incumbents.cliques.get(self.slot, (0, []))[1]
        return [vertex - self.vertices.start for vertex in clique]

    def greedy_size(self) -> int:
        """Without weights: a size that a clique has, even if the heuristics are off."""
        return max(self.incumbent, len(kernel.greedy_clique(self.matrix, 16)))

    def value_of(self, clique: list[int]) -> int:
        return len(clique) if self.weights is None else int(self.weights[clique].sum())

    def in_problem(self, clique: list[int]) -> list[int]:
        first = self.vertices.start
        return [first + vertex for vertex in clique] if first else clique
