"""Forests, bipartite graphs, chordal graphs and their complements, in polynomial time.

All are perfect, so each answer comes with a colouring of as many colours, and both are checked.
The "searched" graph is the one whose clique is wanted: the input, or its complement.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxclique_core.bounds.sparse_colouring import first_fit, is_proper
from maxclique_core.reductions.hopcroft_karp import match
from maxclique_core.reductions.recognition import Side, bipartition, chordal_order
from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph

#: A mask of a clique, and a colouring, of the searched graph.
Certificate = tuple[NDArray[np.bool_], NDArray[np.int32]]

COMPLEMENT_METHODS = {
    "forest": "complement of a forest",
    "bipartite": "complement of a bipartite graph",
    "chordal": "complement of a chordal graph",
}


def seen_from_complement(method: str) -> str:
    """The same method, named after the other graph. Other methods keep their names."""
    opposites = COMPLEMENT_METHODS | {long: short for short, long in COMPLEMENT_METHODS.items()}
    return opposites.get(method, method)


@dataclass(frozen=True, eq=False, repr=False)
class SpecialSolution:
    """An optimum that needed no search."""

    vertices: list[int]
    #: The class of the graph as given, whichever question was asked about it.
    method: str


def solve_special(graph: Graph, complement: bool) -> SpecialSolution | None:
    """A maximum clique (with `complement`, independent set), or None outside these classes."""
    if graph.vertex_count == 0:
        return SpecialSolution([], "forest")
    sides = [Side(graph.offsets, graph.neighbours, flipped) for flipped in (False, True)]
    sparser = min(sides, key=lambda side: side.edge_count)
    for side in sides:
        components = bipartition(side)
        if components and side.edge_count > side.vertex_count - components[1]:
            name, certificate = "bipartite", _solve_bipartite(side, components[0], complement)
        elif (order := chordal_order(sparser, side is not sparser)) is not None:
            name = "forest" if components else "chordal"
            certificate = _solve_chordal(graph, side, order, complement)
        else:
            continue
        method = COMPLEMENT_METHODS[name] if side.flipped else name
        if not _proves_maximum(graph, complement, *certificate):
            raise SolverError(f"the answer by the method '{method}' failed its own certificate")
        return SpecialSolution(np.flatnonzero(certificate[0]).tolist(), method)
    return None


def _solve_bipartite(side: Side, signs: NDArray[np.int8], complement: bool) -> Certificate:
    # A bipartite complement has at most about half of all pairs, so it is no larger than the input.
    offsets, neighbours = side.rows()
    if side.flipped == complement:  # the searched graph is the bipartite one: any edge will do
        clique = np.zeros(side.vertex_count, dtype=bool)
        clique[[neighbours[0], neighbours[offsets[neighbours[0]]]]] = True
        return clique, (signs > 0).astype(np.int32)
    mates, independent = match(offsets, neighbours, signs)
    vertices = np.arange(side.vertex_count, dtype=np.int32)
    return independent, np.maximum(vertices, mates)  # a colour for each matched pair or single


def _solve_chordal(
    graph: Graph, side: Side, order: NDArray[np.int32], complement: bool
) -> Certificate:
    """Gavril's algorithms. In `order`, a vertex's earlier neighbours in `side` form a clique."""
    clique = np.zeros(graph.vertex_count, dtype=bool)
    if side.flipped == complement:
        # A vertex of the top colour has an earlier neighbour of every other.
        colours = first_fit(graph.offsets, graph.neighbours, complement, order)
        step = int(np.argmax(colours[order]))
        is_adjacent = np.full(graph.vertex_count, complement)
        is_adjacent[graph.row(order[step])] = not complement
        clique[order[:step]] = is_adjacent[order[:step]]
        clique[order[step]] = True
    else:
        # Backwards, a vertex fits the class of any opener that is its neighbour in `side`,
        # so no two openers are neighbours there.
        backwards = order[::-1]
        colours = first_fit(graph.offsets, graph.neighbours, complement, backwards)
        clique[backwards[np.unique(colours[backwards], return_index=True)[1]]] = True
    return clique, colours


def _proves_maximum(
    graph: Graph, complement: bool, clique: NDArray[np.bool_], colours: NDArray[np.int32]
) -> bool:
    """A clique has at most one vertex of each colour."""
    as_one_class = clique.astype(np.int32) - 1
    return bool(
        colours.min() >= 0
        and np.count_nonzero(np.bincount(colours)) == np.count_nonzero(clique)
        and is_proper(graph.offsets, graph.neighbours, complement, colours)
        and is_proper(graph.offsets, graph.neighbours, not complement, as_one_class)
    )
