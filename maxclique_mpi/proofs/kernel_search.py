"""The bitset search and the dolls both prove a goal with the kernel."""

from collections.abc import Generator, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.proofs.jobs import Advice
from maxclique_mpi.proofs.piece import Piece, Urgency
from maxclique_mpi.proofs.steps import Step


def new_search(problem: Problem, limit: int, ceilings: ArrayLike = ()) -> Any:
    """Make a proving search of the whole problem. The dolls' slots come before its own."""
    cutoffs = np.append(np.asarray(ceilings, dtype=np.int64), limit)
    search = kernel.Search(problem, cutoffs)
    search.begin_proof()
    search.add(subproblems.node([], range(problem.vertex_count), CLOSED + 1, len(cutoffs) - 1))
    return search


def run_to_the_end(piece: Piece, search: Any) -> Generator[None, None, bool]:
    """Tell whether the search has ended, and was not stopped by the piece's urgency."""
    while True:
        piece.check(piece.run_slice(search, search.run))
        if search.idle:
            return True
        yield
        if piece.urgency:
            return False


def prove_by_search(piece: Piece, search: Any, advice: Advice) -> Iterator[None]:
    depth = piece.checker.depth
    if (yield from run_to_the_end(piece, search)):
        return
    piece.hand_over(depth, advice)
    covered = piece.checker.covered()
    if piece.urgency is Urgency.SAVE and piece.worker_count == 1:
        piece.assume(advice)
        return
    # Most of the work is in the first node's branches, so each becomes a job.
    branches = np.flatnonzero(piece.checker.alive() & ~covered)[::-1]
    piece.write(
        np.column_stack(np.broadcast_arrays(Step.BRANCH, branches, Step.ASSUME)), Step.CLOSE
    )
    piece.assumed_already(advice, len(branches))
