"""A heuristic is a generator of short steps, on one co-component or as a team on all of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple


class Effort(NamedTuple):
    """Beside T core-seconds of the engines, a heuristic gets min(T/2, root sqrt(T)) + linear T.

    That is much at first, when a better incumbent saves most, and a trickle for ever.
    """

    root: float
    linear: float
    #: Under the root, T counts the time that the proof seems to need yet, up to this multiple.
    foresight: float = 1.0
    #: Once no proof is in reach, it claims so long for each second of the engines.
    claim: float = 0.25

    def allowance(self, core_seconds: float, core_seconds_left: float) -> float:
        foreseen = min(core_seconds + core_seconds_left, self.foresight * core_seconds)
        return min(core_seconds / 2, self.root * math.sqrt(foreseen)) + self.linear * core_seconds


class Finding(NamedTuple):
    """Each step yields one."""

    clique: list[int] | None
    nodes: int  # The step costs so much on a clock that counts nodes.
    effort: Effort  # The heuristic asks for this from now on.


class Turn:
    """A heuristic may know this of its time."""

    #: The next step should keep to these limits, in nodes and in real seconds.
    budget: tuple[int, float] = (1, 0.0)
    spent = 0.0  # The heuristic has had so long on this co-component.
    proof_left = math.inf  # The proof seems to need so long yet.
    rests_until = 0.0  # It wants no step before this time on the clock.


class Heuristic(NamedTuple):
    name: str
    #: These two get a co-component, or the Team if there is a `pool`.
    steps: Callable[[Any, Turn], Iterator[Finding]]  # They end if there is no more to give.
    suits: Callable[[Any], bool]
    #: This says whether the heuristic has made another one useless on a co-component.
    replaces: Callable[[Heuristic, Any], bool] = lambda other, component: False
    #: The root pools a team's bulletins with this. It tells if a clique rose, and if a bound fell.
    pool: Callable[[Any], tuple[int, int]] | None = None
    waits: float = 0.0  # It starts after so many seconds, unless the time limit is near.
    bounds: bool = False  # It proves bounds, so the options that leave out engines leave it out.
