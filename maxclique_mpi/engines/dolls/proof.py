"""The race has found each doll's value. So the proofs of all dolls can run side by side."""

from collections.abc import Iterator

import numpy as np

from maxclique_mpi.engines.dolls import DOLLS, first_slot
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.kernel_search import new_search, prove_by_search
from maxclique_mpi.proofs.piece import Piece
from maxclique_mpi.proofs.steps import Step
from maxclique_mpi.search.shared_pool import SharedPool


def advise(shared: SharedPool) -> Advice | None:
    """The values are all final only if the dolls have come to their end."""
    component, order = shared.component, shared.fact(0)
    if order is None or not shared.was_exhausted:
        return None
    values = component.incumbents.values[first_slot(component) :][: component.size]
    return Advice(DOLLS.name, np.maximum.accumulate(values), order)


def prove(piece: Piece) -> Iterator[None]:
    graph, below = piece.focus(piece.order), Advice(DOLLS.name)
    size = len(graph.matrix)
    if len(ceilings := np.asarray(piece.advice.notes)):
        steps = np.broadcast_arrays(Step.DOLL, np.arange(size), ceilings, Step.ASSUME)
        piece.write(np.column_stack(steps), Step.CLOSE)
        piece.assumed_already(below, size)
        return
    problem = Problem(size, "DOLL", graph.matrix, weights=piece.checker.weights())
    search = new_search(problem, graph.limit, piece.checker.ceilings())
    yield from prove_by_search(piece, search, below)
