"""Branch and cut on the fractional colouring bound.

It proves graphs that are nearly perfect, such as those of packing problems, at once, and codes and
social networks by a tree. On others it only lowers the upper bound.
"""

from __future__ import annotations

from maxclique_mpi.search.engines.interface import (
    EVEN,
    LIKELY,
    LONG_SHOT,
    PLAUSIBLE,
    Board,
    Engine,
    Library,
    NodeSolver,
    needs_matrix,
)
from maxclique_mpi.search.engines.node_search import searching_by
from maxclique_mpi.search.model.parts import MATRIX_VERTICES, Part

# As multiples of the incumbent: a bound that a small tree closes, one that is promising, and one
# that, without weights, means a random-like graph, which the programme cannot prove.
NEAR, PROMISING, WITHIN_REACH = 1.05, 1.4, 1.7
# Without weights nodes are cheap, and a gap of so many vertices is near too, up to this multiple.
FEW_VERTICES, FEW_AT_MOST = 4, 1.15


def _solver(board: Board) -> NodeSolver:
    from maxclique_mpi.search.engines.branch_and_cut.search import BranchAndCut

    return BranchAndCut(board)


def _promise(part: Part) -> float:
    if part.size > MATRIX_VERTICES:
        return 0.0
    lowered = part.bound < part.problem.part_bounds[part.index]
    few = part.weights is None and part.gap <= FEW_VERTICES
    if lowered and part.bound <= (FEW_AT_MOST if few else NEAR) * part.incumbent:
        return LIKELY
    # With weights, a colouring is a far weaker guide to the programme's bound.
    if part.bound <= (PROMISING if part.weights is None else WITHIN_REACH) * part.incumbent:
        return EVEN
    random_like = part.weights is None and part.colour_count > WITHIN_REACH * part.incumbent
    return LONG_SHOT if random_like else PLAUSIBLE


BRANCH_AND_CUT = Engine(
    "branch-and-cut",
    searching_by(_solver),
    _promise,
    needs_matrix,
    library=Library("highspy", "highspy", only_for_weights=True),
    start_seconds=0.02,
    opens_quickly=False,
)
