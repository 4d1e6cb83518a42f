"""Branch and reduce on the conflicts, in compressed rows: the search for parts that have few."""

from __future__ import annotations

from maxclique_mpi.memory import require_memory
from maxclique_mpi.search.engines.interface import (
    PLAUSIBLE,
    Board,
    Engine,
    NodeSolver,
)
from maxclique_mpi.search.engines.node_search import searching_by
from maxclique_mpi.search.model.parts import Part

BYTES_PER_VERTEX = 600
BYTES_PER_CONFLICT = 56
# It is the favourite where a vertex has at most so many conflicts: folds then outrun the bitset
# search. Its weighted bound is the stronger one, and the larger the part, the more that folds gain.
LOW_DEGREE = 9
LOW_WEIGHTED_DEGREE = 14
LOW_DENSITY = 1 / 16
# But the bitset search is quicker while it can propagate over all classes, of which it tracks 64.
TRACKED_CLIQUE = 62  # by a greedy clique
# Up to here it wins on some, such as geometric graphs.
PLAUSIBLE_DEGREE = 32


def _solver(board: Board) -> NodeSolver:
    from maxclique_core.engines.branch_and_reduce import BranchAndReduce

    part = board.part
    size, count = part.size, part.conflict_count
    require_memory(
        BYTES_PER_VERTEX * size + BYTES_PER_CONFLICT * count,
        f"the search of {size:,} vertices with {count:,} conflicts",
    )
    return BranchAndReduce(part.conflicts.offsets, part.conflicts.neighbours, part.weights)


def _mean_degree(part: Part) -> float:
    return 2 * part.conflict_count / part.size


def _is_favourite(part: Part) -> bool:
    if not part.fits_matrix:
        return True
    low = LOW_DEGREE if part.weights is None else LOW_WEIGHTED_DEGREE
    if part.is_small or _mean_degree(part) > min(
        max(low, LOW_DENSITY * part.size), PLAUSIBLE_DEGREE
    ):
        return False
    return part.weights is not None or part.greedy_size() > TRACKED_CLIQUE


BRANCH_AND_REDUCE = Engine(
    "branch-and-reduce",
    searching_by(_solver),
    lambda part: PLAUSIBLE * (_mean_degree(part) <= PLAUSIBLE_DEGREE),
    is_favourite=_is_favourite,
)
