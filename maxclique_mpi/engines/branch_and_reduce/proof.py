"""Branch and reduce proves a claim. The checker follows its folds, covers and components."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from maxclique_core.engines.branch_and_reduce import BranchAndReduce
from maxclique_mpi.engines.branch_and_reduce import BRANCH_AND_REDUCE
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import graph_of
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.piece import Piece
from maxclique_mpi.search.shared_pool import SharedPool

NO_BOUND = 2**63 - 1


def advise(shared: SharedPool) -> Advice:
    return Advice(BRANCH_AND_REDUCE.name)


def prove(piece: Piece) -> Iterator[None]:
    graph, depth = piece.focus(piece.order), piece.checker.depth
    conflicts = graph_of(kernel.complement_of(graph.matrix))
    search = BranchAndReduce(conflicts.offsets, conflicts.neighbours, graph.weights)
    search.begin_proof()
    search.load([], np.arange(len(graph.matrix), dtype=np.int32), NO_BOUND)
    while not search.idle:
        piece.check(piece.run_slice(search, partial(search.run, graph.limit)))
        yield
        # A component's limit may still rise, so the claims within it need not be true yet.
        if piece.urgency and piece.checker.depth > depth and not search.in_component:
            piece.hand_over(depth - 1, Advice(BRANCH_AND_REDUCE.name))
            return
