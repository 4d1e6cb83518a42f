"""Solve forests, bipartite graphs, chordal graphs and their complements in polynomial time.

All are perfect, so each answer comes with a colouring of as many colours, and both are checked.
The "searched" graph is the one whose clique is wanted: the input, or its complement.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maxclique_core.bounds.sparse_colouring import first_fit
from maxclique_core.reductions.hopcroft_karp import maximum_matching
from maxclique_core.reductions.recognition import bipartition, chordal_order
from maxclique_mpi.errors import SolverError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.matrices import graph_of, induced_graph, matrix_of
from maxclique_mpi.presolve import tuning

#: A certificate is the mask of a clique of the searched graph, and a colouring of that graph.
Certificate = tuple[NDArray[np.bool_], NDArray[np.int32]]

COMPLEMENT_METHODS = {
    "forest": "complement of a forest",
    "bipartite": "complement of a bipartite graph",
    "chordal": "complement of a chordal graph",
}


def seen_from_complement(method: str) -> str:
    """Name the method after the other graph. Other methods keep their names."""
    opposites = COMPLEMENT_METHODS | {long: short for short, long in COMPLEMENT_METHODS.items()}
    return opposites.get(method, method)


@dataclass(frozen=True, eq=False, repr=False)
class SpecialSolution:
    """This optimum needed no search."""

    vertices: list[int]
    #: This names the class of the graph as given, whichever question was asked about it.
    method: str
    colours: NDArray[np.int32]  # They are as many as the vertices, which proves those the best.


def solve_special(graph: Graph, complement: bool) -> SpecialSolution | None:
    """Return a maximum clique (with `complement`, independent set), or None in other classes."""
    if graph.vertex_count == 0:
        return SpecialSolution([], "forest", np.empty(0, dtype=np.int32))
    for flipped in (False, True):
        if found := _solve_side(graph, flipped, complement):
            method = COMPLEMENT_METHODS[found[0]] if flipped else found[0]
            if not _proves_maximum(graph, complement, *found[1]):
                raise SolverError(f"the answer by the method '{method}' failed its own certificate")
            return SpecialSolution(np.flatnonzero(found[1][0]).tolist(), method, found[1][1])
    return None


def _solve_side(graph: Graph, flipped: bool, complement: bool) -> tuple[str, Certificate] | None:
    """Name the class of the graph or, when `flipped`, of its complement, and solve by that."""
    size, edges = graph.vertex_count, graph.edge_count
    # The tests of a complement pass most rows before they fail. But an induced subgraph is in the
    # same class, so the ends of a few edges rule out most graphs.
    if flipped and size > tuning.SAMPLED_EDGES * 2:
        tails = graph.neighbours[:: edges * 2 // tuning.SAMPLED_EDGES + 1]
        sample = sorted({*tails.tolist(), *graph.neighbours[graph.offsets[tails]].tolist()})
        if not _solve_side(induced_graph(graph, sample), True, False):
            return None
    edges, sides = size * (size - 1) // 2 - edges if flipped else edges, None
    if edges <= size * size // 4:  # More force a triangle, so no larger complement is built.
        rows = graph_of(matrix_of(graph, complement=True)) if flipped else graph
        sides = bipartition(rows.offsets, rows.neighbours)
        if sides and edges > size - sides[1]:
            return "bipartite", _solve_bipartite(rows, sides[0], flipped != complement)
    if (order := chordal_order(graph.offsets, graph.neighbours, flipped)) is None:
        return None
    return "forest" if sides else "chordal", _solve_chordal(graph, flipped, order, complement)


def _solve_bipartite(graph: Graph, left: NDArray[np.bool_], complement: bool) -> Certificate:
    if not complement:  # Any edge will do.
        clique = np.zeros(graph.vertex_count, dtype=bool)
        clique[[graph.neighbours[0], graph.row(graph.neighbours[0])[0]]] = True
        return clique, left.astype(np.int32)
    mates, independent = maximum_matching(graph.offsets, graph.neighbours, left)
    vertices = np.arange(graph.vertex_count, dtype=np.int32)
    return independent, np.maximum(vertices, mates)  # Each matched pair or single is a colour.


def _solve_chordal(
    graph: Graph, flipped: bool, order: NDArray[np.int32], complement: bool
) -> Certificate:
    """Apply Gavril's algorithms. `order` is the graph's or, when `flipped`, its complement's."""
    clique = np.zeros(graph.vertex_count, dtype=bool)
    if flipped == complement:
        # A vertex of the top colour has an earlier neighbour of every other.
        colours = first_fit(graph.offsets, graph.neighbours, complement, order)
        step = int(np.argmax(colours[order]))
        is_adjacent = np.full(graph.vertex_count, complement)
        is_adjacent[graph.row(order[step])] = not complement
        clique[order[:step]] = is_adjacent[order[:step]]
        clique[order[step]] = True
    else:
        # Backwards, a vertex fits the class of any opener that is its neighbour in the chordal
        # graph, so no two openers are neighbours there.
        backwards = order[::-1]
        colours = first_fit(graph.offsets, graph.neighbours, complement, backwards)
        clique[backwards[np.unique(colours[backwards], return_index=True)[1]]] = True
    return clique, colours


def _proves_maximum(
    graph: Graph, complement: bool, clique: NDArray[np.bool_], colours: NDArray[np.int32]
) -> bool:
    """A clique has at most one vertex of each colour."""
    if colours.min() < 0 or graph.first_violation(np.flatnonzero(clique), complement):
        return False
    sizes = np.bincount(colours)
    alike = np.count_nonzero(colours.repeat(np.diff(graph.offsets)) == colours[graph.neighbours])
    proper = alike == (sizes @ (sizes - 1) if complement else 0)
    return bool(proper and np.count_nonzero(sizes) == np.count_nonzero(clique))
