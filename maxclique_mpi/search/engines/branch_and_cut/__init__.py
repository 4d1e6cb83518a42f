"""The fractional cover bound as a side engine, and how much time it deserves.

It proves graphs that are nearly perfect, such as those of packing problems, at once. On others it
only lowers the upper bound, which is worth a trickle of a long run.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from maxclique_mpi.search.engines.interface import Effort, Finding, SideEngine, Turn
from maxclique_mpi.search.engines.private import Progress
from maxclique_mpi.search.model.matrices import colour_count
from maxclique_mpi.search.model.parts import Part

MOST_VERTICES = 4096
# Without weights, a colouring beyond this multiple of the incumbent means a random-like graph,
# which the programme cannot prove.
WITHIN_REACH = 1.7
# As multiples of the incumbent: a bound that is promising, and one whose fall foretells a proof.
PROMISING, NEAR = 1.4, 1.12
EFFORT, TRICKLE = Effort(0.15, 0.02), Effort(0.0, 0.02)
# The programme's first bounds are poor, so for so many seconds it is not judged by them.
GRACE = 0.06
STEP_NODES = 10_000  # about 3 ms


def _steps(part: Part, turn: Turn) -> Iterator[Finding]:
    from maxclique_mpi.search.engines.branch_and_cut.search import BranchAndCut

    search, progress = BranchAndCut(part), Progress(turn)
    presolved = part.problem.part_bounds[part.index]
    for clique in search.steps():
        bound = search.bound
        ratio = bound / max(1, part.incumbent) if bound < presolved else math.inf
        effort = EFFORT if ratio <= PROMISING or turn.spent < GRACE else TRICKLE
        seconds_left = progress.finding(clique, STEP_NODES, 1 - search.share_done).seconds_left
        if ratio > NEAR:
            seconds_left = math.inf
        elif not search.share_done:  # still at the root, where the bound's fall tells more
            seconds_left = None
        yield Finding(clique, bound, STEP_NODES, seconds_left, effort)
    yield Finding(bound=search.bound)


def _fits(part: Part) -> bool:
    return part.fits_matrix and part.size <= MOST_VERTICES


def _is_random_like(part: Part) -> bool:
    return part.weights is None and colour_count(part.matrix) > WITHIN_REACH * part.incumbent


# Each waits until the main search has taken several times as long as loading HiGHS does.
FRACTIONAL_COVER = SideEngine(
    "fractional cover",
    _steps,
    lambda part: _fits(part) and not _is_random_like(part),
    EFFORT,
    after=0.06,
    library="highspy",
)
FRACTIONAL_BOUND = SideEngine(
    "fractional bound",
    _steps,
    lambda part: _fits(part) and _is_random_like(part),
    TRICKLE,
    after=3.0,
    library="highspy",
)
