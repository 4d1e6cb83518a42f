"""Presolve's bounds, the engines and the heuristics all work on one co-component at a time.

A co-component is a connected component of the conflicts, the pairs that are not adjacent. The best
clique of a problem is the union of its co-components' best cliques.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.graph import Graph
from maxclique_mpi.model import tuning
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.matrices import colour_count, graph_of, matrix_of
from maxclique_mpi.model.problem import Matrix, Problem

# A co-component with few conflicts and more vertices than this gets no matrix: a search would go
# thousands of nodes deep, and hold a row of the matrix at each.
MATRIX_VERTICES = 4096


def slice_of(graph: Graph, vertices: range) -> Graph:
    """Return the subgraph on a range of vertices that no edge leaves."""
    if len(vertices) == graph.vertex_count:
        return graph
    offsets = graph.offsets[vertices.start : vertices.stop + 1]
    neighbours = graph.neighbours[offsets[0] : offsets[-1]] - np.int32(vertices.start)
    return Graph(offsets - offsets[0], neighbours, range(len(vertices)))


class CoComponent:
    """Its vertices are numbered from 0. The matrix and the conflicts are made when first used."""

    def __init__(self, problem: Problem, index: int, knowledge: Knowledge, seed: int = 0) -> None:
        self.problem, self.knowledge, self.seed = problem, knowledge, seed
        self.incumbents = knowledge.incumbents
        self.index = self.slot = index
        ends = problem.component_ends
        self.vertices = range(ends[index - 1] if index else 0, ends[index])
        self.size = len(self.vertices)

    @property
    def fits_matrix(self) -> bool:
        """A caller asks this before it uses `matrix`."""
        return self.problem.matrix is not None or self.size <= MATRIX_VERTICES

    @property
    def is_small(self) -> bool:
        return self.size < tuning.SMALL_COMPONENT

    @property
    def is_large(self) -> bool:
        return self.size >= tuning.LARGE_COMPONENT and not self.problem.symmetric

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
        """A caller asks this before it uses `conflicts`, which take 8 bytes each."""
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
        """A search has to beat this value."""
        return int(self.incumbents.values[self.slot])

    @property
    def bound(self) -> int:
        """This is the best upper bound that is known."""
        return min(self.problem.component_bounds[self.index], self.knowledge.bound_of(self.slot))

    @property
    def gap(self) -> int:
        """The co-component is closed once this is not above 0."""
        return self.bound - self.incumbent

    def best_clique(self) -> list[int]:
        best = self.incumbents.cliques.get(self.slot)
        return [vertex - self.vertices.start for vertex in best.vertices] if best else []

    def greedy_size(self) -> int:
        """Return the size of a clique, ignoring weights, even if the heuristics are off."""
        return max(self.incumbent, len(kernel.greedy_clique(self.matrix, 16)))

    def value_of(self, clique: list[int]) -> int:
        return len(clique) if self.weights is None else int(self.weights[clique].sum())

    def offer(self, clique: list[int]) -> None:
        self.incumbents.offer(self.slot, self.value_of(clique), self.in_problem(clique))

    def in_problem(self, clique: list[int]) -> list[int]:
        first = self.vertices.start
        return [first + vertex for vertex in clique] if first else clique


def whole_of(component: CoComponent) -> CoComponent:
    """Return all the problem's vertices as if they were one co-component, for their graph alone."""
    problem = component.problem
    if len(problem.component_ends) == 1:
        return component
    whole = replace(problem, component_ends=[problem.vertex_count])
    return CoComponent(whole, 0, component.knowledge)
