"""Branch and reduce on the conflicts, in compressed rows: the search for co-components that have few."""

from __future__ import annotations

from maxclique_mpi.memory import require_memory
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.search.contract import PLAUSIBLE, Engine
from maxclique_mpi.search.node_search import NodeSolver, searching_by
from maxclique_mpi.search.shared_pool import SharedPool

BYTES_PER_VERTEX = 600
BYTES_PER_CONFLICT = 56
# It is the favourite where a vertex has at most so many conflicts: folds then outrun the bitset
# search. Its weighted bound is the stronger one, and the larger the co-component, the more that folds gain.
LOW_DEGREE = 9
LOW_WEIGHTED_DEGREE = 14
LOW_DENSITY = 1 / 16
# But the bitset search is quicker while it can propagate over all classes, of which it tracks 64.
TRACKED_CLIQUE = 62  # by a greedy clique
# Up to here it wins on some, such as geometric graphs.
PLAUSIBLE_DEGREE = 32


def _solver(shared: SharedPool) -> NodeSolver:
    from maxclique_core.engines.branch_and_reduce import BranchAndReduce

    component = shared.component
    size, count = component.size, component.conflict_count
    require_memory(
        BYTES_PER_VERTEX * size + BYTES_PER_CONFLICT * count,
        f"the search of {size:,} vertices with {count:,} conflicts",
    )
    return BranchAndReduce(
        component.conflicts.offsets, component.conflicts.neighbours, component.weights
    )


def _mean_degree(component: CoComponent) -> float:
    return 2 * component.conflict_count / component.size


def _is_favourite(component: CoComponent) -> bool:
    if not component.fits_matrix:
        return True
    low = LOW_DEGREE if component.weights is None else LOW_WEIGHTED_DEGREE
    if component.is_small or _mean_degree(component) > min(
        max(low, LOW_DENSITY * component.size), PLAUSIBLE_DEGREE
    ):
        return False
    return component.weights is not None or component.greedy_size() > TRACKED_CLIQUE


BRANCH_AND_REDUCE = Engine(
    "branch-and-reduce",
    searching_by(_solver),
    lambda shared: PLAUSIBLE * (_mean_degree(shared.component) <= PLAUSIBLE_DEGREE),
    is_favourite=_is_favourite,
)
