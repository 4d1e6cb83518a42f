"""The bitset branch and bound, which takes any part."""

from __future__ import annotations

from maxclique_mpi.search.engines.interface import LONG_SHOT, PLAUSIBLE, Board, Engine, Search
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.search.model.subproblems import Packed
from maxclique_mpi.system.deadline import Clock


def kernel_search(
    problem: Problem, incumbents: Incumbents, cutoffs: Packed, clock: Clock
) -> Search:
    if problem.pivoting:
        from maxclique_mpi.search.engines.pivoting import PivotSearch

        return PivotSearch(problem, cutoffs)
    if problem.orbital:
        from maxclique_mpi.search.symmetry.search import OrbitalSearch

        return OrbitalSearch(problem, incumbents, clock, lambda: kernel.Search(problem, cutoffs))
    return kernel.Search(problem, cutoffs)


def _search(board: Board) -> Search:
    return kernel_search(board.part.problem, board.part.incumbents, board.cutoffs, board.clock)


def _promise(part: Part) -> float:
    return part.fits_matrix * (LONG_SHOT if part.is_large else PLAUSIBLE)


BITSET = Engine("bitset", _search, _promise)
