"""The bitset branch and bound, which takes any co-component."""

from __future__ import annotations

from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.contract import LONG_SHOT, PLAUSIBLE, Engine, Search, SharedPool
from maxclique_mpi.system.deadline import Clock


def kernel_search(
    problem: Problem, incumbents: Incumbents, cutoffs: Packed, clock: Clock
) -> Search:
    if problem.pivoting:
        from maxclique_mpi.engines.pivot_tree.search import PivotSearch

        return PivotSearch(problem, cutoffs)
    if problem.orbital:
        from maxclique_mpi.engines.bitset.orbital import OrbitalSearch

        return OrbitalSearch(problem, incumbents, clock, lambda: kernel.Search(problem, cutoffs))
    return kernel.Search(problem, cutoffs)


def _search(shared: SharedPool) -> Search:
    return kernel_search(
        shared.component.problem, shared.component.incumbents, shared.cutoffs, shared.clock
    )


def _prior(component: CoComponent) -> float:
    return component.fits_matrix * (LONG_SHOT if component.is_large else PLAUSIBLE)


BITSET = Engine("bitset", _search, _prior)
