"""Turn any optimum into the first in the order of the vertices.

Each vertex in turn is kept if some optimum has it beside those kept before. The steps are a
generator, which asks its caller whatever takes a real search.
"""

from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import sparse
from maxclique_core.reductions.lexicographic import Sweep
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.matrices import graph_of, induced_graph, matrix_of
from maxclique_mpi.presolve.forms import is_large_and_sparse
from maxclique_mpi.presolve.small_search import small_optimum
from maxclique_mpi.run.canonical import tuning
from maxclique_mpi.system.deadline import Deadline

WORK_BETWEEN_LOOKS = 1_000_000  # The deadline is asked after so many steps of the sweep.

Vertices = NDArray[np.integer]


class Question(NamedTuple):
    """Is there a clique that is worth `value`? None is worth more."""

    graph: Graph
    complement: bool
    value: int


T = TypeVar("T")
#: A step yields a question, and is sent such a clique or None. Yielding None lets the caller stop.
Steps = Generator[Question | None, list[int] | None, T]


def _subgraph(graph: Graph, vertices: Vertices) -> Graph:
    weights = None if graph.weights is None else graph.weights[vertices]
    return replace(induced_graph(graph, vertices), weights=weights)


def _weights(graph: Graph) -> NDArray[np.int64]:
    return np.ones(graph.vertex_count, dtype=np.int64) if graph.weights is None else graph.weights


def _find(graph: Graph, vertices: Vertices, complement: bool, value: int) -> Steps[Vertices | None]:
    """Find a clique among these vertices that is worth `value`, the most that is possible."""
    yield None
    if value == 0:
        return vertices[:0]
    subgraph = _subgraph(graph, vertices)
    if _weights(subgraph).sum() < value:
        return None
    if len(vertices) <= tuning.SMALL_GRAPH:
        matrix = matrix_of(subgraph, complement)
        if best := small_optimum(matrix, subgraph.weights, tuning.SMALL_GRAPH_NODES, value):
            return vertices[best[1]] if best[0] == value else None
    clique = yield Question(subgraph, complement, value)
    return None if clique is None else vertices[clique]


def _first_independent_set(graph: Graph, witness: Vertices, deadline: Deadline) -> Steps[Vertices]:
    weights, chosen = _weights(graph), np.zeros(graph.vertex_count, dtype=np.uint8)
    chosen[witness] = 1
    sweep, effort = Sweep(graph.offsets, graph.neighbours, weights, chosen), tuning.LEAST_EFFORT
    while sweep.vertex < graph.vertex_count:
        yield None
        if (component := sweep.run(WORK_BETWEEN_LOOKS, effort)) is None:
            continue
        vertex, started = sweep.vertex, deadline.clock.now()
        value = int(weights[component] @ chosen[component] - weights[vertex])
        rest = np.setdiff1d(component[1:], graph.row(vertex), assume_unique=True)
        found = yield from _find(graph, rest, True, value)
        sweep.settle(None if found is None else [vertex, *found.tolist()])
        effort = int(tuning.STEPS_A_SECOND * (deadline.clock.now() - started))
        effort = min(max(effort, tuning.LEAST_EFFORT), tuning.MOST_EFFORT)
    return np.flatnonzero(chosen)


def _hopeful(graph: Graph, witness: Vertices) -> Vertices:
    """Return the vertices whose core leaves room for a clique as good as the witness."""
    weights = _weights(graph)
    order, core_numbers = sparse.core_order(graph.offsets, graph.neighbours)
    fewest = np.searchsorted(np.cumsum(np.sort(weights)[::-1]), weights[witness].sum())
    return np.sort(order[core_numbers >= fewest])


def _with_first_vertex(graph: Graph, witness: Vertices) -> Steps[Vertices]:
    """Find a best clique with the earliest vertex that any has.

    In a large sparse graph, one search of their neighbourhoods rules out a whole run of vertices.
    """
    weights, first, run = _weights(graph), 0, 1
    value = int(weights[witness].sum())
    growth = 2 if is_large_and_sparse(graph.vertex_count, len(graph.neighbours)) else 1
    while first < witness.min():
        end = min(first + run, int(witness.min()))
        near = graph.neighbours[graph.offsets[first] : graph.offsets[end]]
        if end == first + 1:
            found = yield from _find(graph, near[near > first], False, value - int(weights[first]))
            if found is not None:
                return np.append(found, first)
        else:
            near = np.union1d(near[near > first], np.arange(first, end))
            found = yield from _find(graph, near, False, value)
        if found is None:
            first, run = end, run * growth
        else:
            witness, run = min(witness, found, key=np.min), (end - first) // 2
    return witness


def _first_clique(graph: Graph, witness: Vertices, deadline: Deadline) -> Steps[Vertices]:
    """Go from neighbourhood to neighbourhood until the conflicts are fewer than the edges."""
    kept, names = [], np.arange(graph.vertex_count)

    def narrow(vertices: Vertices) -> None:
        nonlocal graph, names, witness
        graph, names = _subgraph(graph, vertices), names[vertices]
        witness = np.flatnonzero(np.isin(vertices, witness))

    while len(witness) and 2 * len(graph.neighbours) < graph.vertex_count**2:
        yield None
        narrow(_hopeful(graph, witness))
        witness = yield from _with_first_vertex(graph, witness)
        first = int(witness.min())
        kept.append(names[first])
        narrow(graph.row(first)[graph.row(first) > first])
    conflicts = replace(graph_of(matrix_of(graph, complement=True)), weights=graph.weights)
    rest = yield from _first_independent_set(conflicts, witness, deadline)
    return np.array([*kept, *names[rest]], dtype=np.int64)


def first_optimum(
    graph: Graph, complement: bool, order: Vertices, optimum: list[int], deadline: Deadline
) -> Steps[Vertices]:
    """`order` has the vertices to choose from, all of positive weight, and `optimum` is a best
    clique of those. The graph has weights only if they count."""
    choose = _first_independent_set if complement else _first_clique
    witness = np.flatnonzero(np.isin(order, optimum))
    return order[(yield from choose(_subgraph(graph, order), witness, deadline))]
