"""Cover the conflicts by cliques, then close the gap with a SAT solver.

It pays where the cover's bound is within a few per cent of the answer. Without python-sat, or on
too large a part, only the cover is improved.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING

import numpy as np

from maxclique_mpi.memory import memory_limit
from maxclique_mpi.search.engines.interface import Effort, Finding, SideEngine, Turn
from maxclique_mpi.search.engines.partition import walk_takes_over
from maxclique_mpi.search.model.parts import Part

if TYPE_CHECKING:
    from maxclique_mpi.search.engines.core_guided.cover import Cover

# The share of all pairs that may be conflicts. With more, colouring at every node does better.
DENSEST = 0.12
# Vertices and conflicts up to which the solver's longest step, which simplifies, takes a second.
LARGEST_FORMULA = 400_000
# The same for a round of regrouping, which is one step.
LARGEST_COVER = 4_000_000
# For three solvers and what they learn in the first minutes, by vertex or conflict.
BYTES_PER_ELEMENT = 2000
# Gaps, as shares of the bound: up to which a better cover is tried, and cores have a chance.
WIDEST_GAP, CLOSE = 0.35, 0.1
# Rounds without a smaller cover before the solvers start: a round costs less than a core.
PATIENCE = 12
# A stalled search is taken to need this multiple of its time so far.
STALLED_FACTOR = 200.0

TRICKLE = Effort(0.01, 0.001)
CLOSE_EFFORT = Effort(0.15, 0.01)
# From this many vertices, branching without symmetry has next to no chance.
LARGE_PART = 1500
LARGE_EFFORT, LARGE_CLOSE_EFFORT = Effort(0.5, 0.3), Effort(1.0, 8.0)


def _is_close(part: Part) -> bool:
    return part.bound - part.incumbent <= max(CLOSE * part.bound, 1)


def _effort(part: Part) -> Effort:
    if walk_takes_over(part):
        return TRICKLE
    if part.size >= LARGE_PART and not part.problem.orbital:
        return LARGE_CLOSE_EFFORT if _is_close(part) else LARGE_EFFORT
    return CLOSE_EFFORT if _is_close(part) else TRICKLE


def _regroup(
    part: Part, random: np.random.Generator, for_solver: bool
) -> Generator[Finding, None, Cover]:
    """Shrink a cover for ever, or until the solver should take over."""
    from maxclique_mpi.search.engines.core_guided.cover import Cover, regrouped

    cover, idle = Cover.greedy(part.conflicts, part.weights), 0
    yield Finding(bound=cover.bound, effort=_effort(part))
    if part.weights is not None:
        return cover
    covers = regrouped(part.conflicts, cover, random)
    while not (for_solver and idle >= PATIENCE and _is_close(part)):
        last, cover = cover, next(covers)
        idle = 0 if cover.bound < last.bound else idle + 1
        yield Finding(
            bound=None if idle else cover.bound,
            nodes=300 + part.size // 2 + part.conflict_count // 20,
            seconds_left=math.inf,  # a cover shrinks quickly at first, and then stops
            effort=_effort(part) if idle < 10 * PATIENCE else TRICKLE,
        )
    return cover


def clique_cover(part: Part, turn: Turn) -> Iterator[Finding]:
    return _regroup(part, np.random.default_rng(part.seed), for_solver=False)


def core_guided(part: Part, turn: Turn) -> Iterator[Finding]:
    random = np.random.default_rng(part.seed)
    cover = yield from _regroup(part, random, for_solver=True)

    from maxclique_mpi.search.engines.core_guided.formula import Formula
    from maxclique_mpi.search.engines.core_guided.search import CoreSearch

    search = CoreSearch(part, Formula(part.conflicts, part.weights, cover), random)
    for finding in search.steps():
        guess = STALLED_FACTOR * turn.spent if search.stalled else None
        guess = guess if _is_close(part) else math.inf
        yield finding._replace(seconds_left=guess, effort=_effort(part))


def _may_pay(part: Part) -> bool:
    if not part.fits_matrix:
        return part.size + part.conflict_count <= LARGEST_COVER
    within_reach = part.bound - part.incumbent <= WIDEST_GAP * part.bound
    return within_reach and part.conflict_count <= DENSEST * part.size**2 / 2


def _suits_solver(part: Part) -> bool:
    if not _may_pay(part):
        return False
    size = part.size + part.conflict_count
    return size <= min(LARGEST_FORMULA, memory_limit() // BYTES_PER_ELEMENT)


def _suits_cover_alone(part: Part) -> bool:
    solver_runs = _suits_solver(part) and CORE_GUIDED.installed
    return part.weights is None and _may_pay(part) and not solver_runs


CORE_GUIDED = SideEngine(
    "core-guided search",
    core_guided,
    _suits_solver,
    TRICKLE,
    seeded=True,
    library="pysat",
    holds_gil=True,
)
CLIQUE_COVER = SideEngine("clique cover", clique_cover, _suits_cover_alone, TRICKLE)
