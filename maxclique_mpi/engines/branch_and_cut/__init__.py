"""Branch and cut on the fractional colouring bound.

It proves graphs that are nearly perfect, such as those of packing problems, at once, and codes and
social networks by a tree. On others it only lowers the upper bound.
"""

from __future__ import annotations

from maxclique_mpi.model.co_component import MATRIX_VERTICES, CoComponent
from maxclique_mpi.search.contract import (
    EVEN,
    LIKELY,
    LONG_SHOT,
    PLAUSIBLE,
    Engine,
    Library,
    needs_matrix,
)
from maxclique_mpi.search.node_search import NodeSolver, searching_by
from maxclique_mpi.search.shared_pool import SharedPool

# As multiples of the incumbent: a bound that a small tree closes, one that is promising, and one
# that, without weights, means a random-like graph, which the programme cannot prove.
NEAR, PROMISING, WITHIN_REACH = 1.05, 1.4, 1.7
# Without weights nodes are cheap, and a gap of so many vertices is near too, up to this multiple.
FEW_VERTICES, FEW_AT_MOST = 4, 1.15


def _solver(shared: SharedPool) -> NodeSolver:
    from maxclique_mpi.engines.branch_and_cut.search import BranchAndCut

    return BranchAndCut(shared)


def _prior(component: CoComponent) -> float:
    if component.size > MATRIX_VERTICES:
        return 0.0
    lowered = component.bound < component.problem.component_bounds[component.index]
    few = component.weights is None and component.gap <= FEW_VERTICES
    if lowered and component.bound <= (FEW_AT_MOST if few else NEAR) * component.incumbent:
        return LIKELY
    # With weights, a colouring is a far weaker guide to the programme's bound.
    if (
        component.bound
        <= (PROMISING if component.weights is None else WITHIN_REACH) * component.incumbent
    ):
        return EVEN
    random_like = (
        component.weights is None and component.colour_count > WITHIN_REACH * component.incumbent
    )
    return LONG_SHOT if random_like else PLAUSIBLE


BRANCH_AND_CUT = Engine(
    "branch-and-cut",
    searching_by(_solver),
    _prior,
    needs_matrix,
    library=Library("highspy", "highspy", only_for_weights=True),
    start_seconds=0.02,
    opens_quickly=False,
)
