"""The table of engines. Each module declares its own, and loads what is heavy only to run."""

from __future__ import annotations

from maxclique_mpi.search.engines.branch_and_cut import FRACTIONAL_BOUND, FRACTIONAL_COVER
from maxclique_mpi.search.engines.branch_and_reduce import (
    BRANCH_AND_REDUCE,
    PRIVATE_BRANCH_AND_REDUCE,
    STRUCTIONS,
    TIGHT_SEARCH,
)
from maxclique_mpi.search.engines.core_guided import CLIQUE_COVER, CORE_GUIDED
from maxclique_mpi.search.engines.descent import DESCENT
from maxclique_mpi.search.engines.dolls import DOLLS, WEIGHTED_DOLLS
from maxclique_mpi.search.engines.interface import NodeEngine, NodeSolver, Search, SideEngine
from maxclique_mpi.search.engines.local_search.iterated import SWAP_SEARCH
from maxclique_mpi.search.engines.local_search.tabu import TABU
from maxclique_mpi.search.engines.partition import PARTITION_SEARCH, PARTITION_WALK
from maxclique_mpi.search.engines.private import PRIVATE_BITSET_SEARCH
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem

#: Splittable. The first that leads a part shares it out; else the bitset search does.
NODE_ENGINES: list[NodeEngine] = [PARTITION_SEARCH, BRANCH_AND_REDUCE]

SIDE_ENGINES: list[SideEngine] = [
    TABU,
    SWAP_SEARCH,
    CORE_GUIDED,
    PARTITION_WALK,
    DOLLS,
    WEIGHTED_DOLLS,
    DESCENT,
    PRIVATE_BITSET_SEARCH,
    PRIVATE_BRANCH_AND_REDUCE,
    TIGHT_SEARCH,
    STRUCTIONS,
    CLIQUE_COVER,
    FRACTIONAL_COVER,
    FRACTIONAL_BOUND,
]


def missed_libraries(problem: Problem, incumbents: Incumbents) -> list[str]:
    """Those that an engine would use on the largest part, if they were installed."""
    if not problem.portfolio:
        return []
    sizes = [len(vertices) for vertices in problem.parts]
    part = Part(problem, sizes.index(max(sizes)), incumbents)
    missing = (engine for engine in SIDE_ENGINES if not engine.installed)
    return sorted({str(engine.library) for engine in missing if engine.suits(part)})


def _solver_for(part: Part) -> NodeSolver:
    name = part.problem.part_engines[part.index]
    return next(engine for engine in NODE_ENGINES if engine.name == name).solver(part)


def new_search(problem: Problem, incumbents: Incumbents) -> Search:
    """The main search: the engine that the schedule shares out."""
    if not problem.orbital:
        return _plain_search(problem, incumbents)
    from maxclique_mpi.search.symmetry.search import OrbitalSearch

    return OrbitalSearch(problem, incumbents, lambda: _plain_search(problem, incumbents))


def _plain_search(problem: Problem, incumbents: Incumbents) -> Search:
    if problem.pivoting:
        from maxclique_mpi.search.engines.pivoting import PivotSearch

        return PivotSearch(problem, incumbents.cutoffs)
    if not problem.part_engines:
        return kernel.Search(problem, incumbents.cutoffs)
    from maxclique_mpi.search.engines.node_search import NodeSearch

    return NodeSearch(problem, incumbents, _solver_for)
