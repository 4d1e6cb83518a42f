"""Cover the conflicts by cliques, then close the gap with a SAT solver.

It pays where the cover's bound is within a few per cent of the answer. Without python-sat, or on
too large a part, only the cover is improved.
"""

from __future__ import annotations

from maxclique_mpi.memory import memory_limit
from maxclique_mpi.options import Options
from maxclique_mpi.search.engines.core_guided.roles import FIND, ROLES, is_close, role
from maxclique_mpi.search.engines.interface import (
    DOMINANT,
    LONG_SHOT,
    PLAUSIBLE,
    Board,
    Engine,
    Library,
    Search,
)
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Start
from maxclique_mpi.search.phases.base import Phases

# The share of all pairs that may be conflicts. With more, colouring at every node does better.
DENSEST = 0.12
# Vertices and conflicts up to which the solver's longest step, which simplifies, takes 3 seconds.
LARGEST_FORMULA = 400_000
# The same for a round of regrouping, which is one step.
LARGEST_COVER = 4_000_000
# For three solvers and what they learn in the first minutes, by vertex or conflict.
BYTES_PER_ELEMENT = 2000
# The gap, as a share of the bound, up to which a better cover is tried.
WIDEST_GAP = 0.35


PYTHON_SAT = Library("python-sat", "pysolvers", needed=False, names=("cadical195_set",))


def _has_solver(part: Part) -> bool:
    return not (PYTHON_SAT.is_missing(part.weights is not None) or _obstacle(part))


def _search(board: Board) -> Search:
    from maxclique_mpi.search.engines.core_guided.search import CoreGuided

    return CoreGuided(board, _has_solver(board.part))


def _phases(board: Board, saved: Start | None, options: Options) -> Phases:
    """The facts are all that is resumed."""
    known = 0
    while board.fact(known) is not None:
        known += 1
    return Phases(board.part.problem, Start(role(board.part, FIND, known)), options)


def _obstacle(part: Part) -> str | None:
    size = part.size + part.conflict_count
    fits = size <= min(LARGEST_FORMULA, memory_limit() // BYTES_PER_ELEMENT)
    return None if fits else f"{size:,} vertices and conflicts are too many for its solver"


def _promise(part: Part) -> float:
    far = part.fits_matrix and part.gap > WIDEST_GAP * part.bound
    if far or part.conflict_count > min(DENSEST * part.size**2 / 2, LARGEST_COVER - part.size):
        return 0.0
    if _has_solver(part) and is_close(part):
        return DOMINANT if part.is_large else PLAUSIBLE
    return PLAUSIBLE if part.is_large else LONG_SHOT


CORE_GUIDED = Engine(
    "core-guided",
    _search,
    _promise,
    _obstacle,
    phases=_phases,
    library=PYTHON_SAT,
    opens_quickly=False,
    most_workers=len(ROLES),
)
