"""Branch and cut on the fractional colouring bound.

It proves graphs that are nearly perfect, such as those of packing problems, at once, and codes and
social networks by a tree. On others it only lowers the upper bound.
"""

from maxclique_mpi.engines.branch_and_cut import tuning
from maxclique_mpi.model.co_component import MATRIX_VERTICES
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


def _solver(shared: SharedPool) -> NodeSolver:
    from maxclique_mpi.engines.branch_and_cut.search import BranchAndCut

    return BranchAndCut(shared)


def _prior(shared: SharedPool) -> float:
    """A small gap speaks for the engine only if its own programme has made the gap small."""
    component = shared.component
    if component.size > MATRIX_VERTICES:
        return 0.0
    unweighted, ratio = component.weights is None, component.bound / max(1, component.incumbent)
    few = unweighted and component.gap <= tuning.FEW_VERTICES
    if shared.holds_bound and ratio <= (tuning.FEW_AT_MOST if few else tuning.NEAR):
        return LIKELY
    if unweighted and ratio <= tuning.NEAR and not few:  # Cliques are tight, so it adds little.
        return PLAUSIBLE
    # With weights, a colouring is a far weaker guide to the programme's bound.
    if ratio <= (tuning.PROMISING if unweighted else tuning.WITHIN_REACH):
        return EVEN
    random_like = unweighted and component.colour_count > tuning.WITHIN_REACH * component.incumbent
    return LONG_SHOT if random_like else PLAUSIBLE


BRANCH_AND_CUT = Engine(
    "branch-and-cut",
    searching_by(_solver),
    _prior,
    needs_matrix,
    library=Library("highspy", "highspy", only_for_weights=True),
    start_seconds=0.02,
    opens_quickly=False,
    prover=f"{__name__}.proof",
)
