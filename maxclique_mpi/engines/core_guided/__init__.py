"""Cover the conflicts by cliques, then close the gap with a SAT solver.

It pays where the cover's bound is within a few per cent of the answer. Without python-sat, or on
too large a co-component, only the cover is improved.
"""

from typing import Any

from maxclique_mpi.engines.core_guided import tuning
from maxclique_mpi.engines.core_guided.roles import FIND, ROLES, is_close, role
from maxclique_mpi.memory import memory_limit
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.node_pool import PoolState
from maxclique_mpi.options import Options
from maxclique_mpi.search.contract import DOMINANT, LONG_SHOT, PLAUSIBLE, Engine, Library, Search
from maxclique_mpi.search.phases import Phases
from maxclique_mpi.search.shared_pool import SharedPool

PYTHON_SAT = Library("python-sat", "pysolvers", needed=False, names=("cadical195_set",))


def _has_solver(component: CoComponent) -> bool:
    return not (PYTHON_SAT.is_missing(component.weights is not None) or _obstacle(component))


def _search(shared: SharedPool) -> Search:
    from maxclique_mpi.engines.core_guided.search import CoreGuided

    return CoreGuided(shared, _has_solver(shared.component))


def _phases(shared: SharedPool, saved: PoolState | None, options: Options) -> Phases:
    """The facts are all that is resumed, and only the bounds that the roles post are a proof."""
    known = 0
    while shared.fact(known) is not None:
        known += 1
    return Phases(PoolState(role(shared.component, FIND, known)), is_tree=False)


def _schedule(asked_for: Any) -> Any:
    from maxclique_mpi.engines.core_guided.schedule import DoublingUp

    return DoublingUp if issubclass(DoublingUp, asked_for) else asked_for


def _obstacle(component: CoComponent) -> str | None:
    size = component.size + component.conflict_count
    fits = size <= min(tuning.LARGEST_FORMULA, memory_limit() // tuning.BYTES_PER_ELEMENT)
    return None if fits else f"{size:,} vertices and conflicts are too many for its solver"


def _prior(shared: SharedPool) -> float:
    component = shared.component
    far = component.fits_matrix and component.gap > tuning.WIDEST_GAP * component.bound
    most = min(tuning.DENSEST * component.size**2 / 2, tuning.LARGEST_COVER - component.size)
    if far or component.conflict_count > most:
        return 0.0
    if _has_solver(component) and is_close(shared):
        return DOMINANT if component.is_large else PLAUSIBLE
    return PLAUSIBLE if component.is_large else LONG_SHOT


CORE_GUIDED = Engine(
    "core-guided",
    _search,
    _prior,
    _obstacle,
    phases=_phases,
    library=PYTHON_SAT,
    opens_quickly=False,
    most_workers=len(ROLES),
    schedule=_schedule,
    prover=f"{__name__}.proof",
)
