"""Branch and reduce searches the conflicts in compressed rows. It suits graphs that have few."""

from maxclique_mpi.engines.branch_and_reduce import tuning
from maxclique_mpi.memory import require_memory
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.search.contract import PLAUSIBLE, Engine
from maxclique_mpi.search.node_search import NodeSolver, searching_by
from maxclique_mpi.search.shared_pool import SharedPool

BYTES_PER_VERTEX = 600
BYTES_PER_CONFLICT = 56


def _solver(shared: SharedPool) -> NodeSolver:
    from maxclique_core.engines.branch_and_reduce import BranchAndReduce

    component = shared.component
    size, count = component.size, component.conflict_count
    require_memory(
        BYTES_PER_VERTEX * size + BYTES_PER_CONFLICT * count,
        f"the search of {size:,} vertices with {count:,} conflicts",
    )
    rows = component.conflicts.offsets, component.conflicts.neighbours
    return BranchAndReduce(*rows, component.weights, heuristic=component.problem.heuristic)


def _mean_degree(component: CoComponent) -> float:
    return 2 * component.conflict_count / component.size


def _is_favourite(component: CoComponent) -> bool:
    if not component.fits_matrix:
        return True
    low = tuning.LOW_DEGREE if component.weights is None else tuning.LOW_WEIGHTED_DEGREE
    most = min(max(low, tuning.LOW_DENSITY * component.size), tuning.PLAUSIBLE_DEGREE)
    if component.is_small or _mean_degree(component) > most:
        return False
    return component.weights is not None or component.greedy_size() > tuning.TRACKED_CLIQUE


BRANCH_AND_REDUCE = Engine(
    "branch-and-reduce",
    searching_by(_solver),
    lambda shared: PLAUSIBLE * (_mean_degree(shared.component) <= tuning.PLAUSIBLE_DEGREE),
    is_favourite=_is_favourite,
    prover=f"{__name__}.proof",
)
