"""What a heuristic is: a generator of short steps on one co-component, which every worker runs."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from maxclique_mpi.model.co_component import CoComponent

# Within this gap of the co-component's bound, a lucky find would end its whole search.
SMALL_GAP = 2


class Effort(NamedTuple):
    """Beside T core-seconds of the exact engines, a heuristic gets min(T/2, root sqrt(T)) + linear T:
    much at first, when a better incumbent saves most, and a trickle for ever."""

    root: float
    linear: float
    #: Under the root, T counts the time that the proof seems to need yet, up to this multiple.
    foresight: float = 1.0

    def allowance(self, core_seconds: float, core_seconds_left: float) -> float:
        foreseen = min(core_seconds + core_seconds_left, self.foresight * core_seconds)
        return min(core_seconds / 2, self.root * math.sqrt(foreseen)) + self.linear * core_seconds


# A better clique saves the more the sooner it is found, so a long search gets its share in advance.
ROUTINE = Effort(0.05, 0.005, foresight=16.0)


class Finding(NamedTuple):
    """What one step gave."""

    clique: list[int] | None
    nodes: int  # the step's cost to a clock that counts nodes
    effort: Effort  # that the heuristic now deserves


class Turn:
    """What a heuristic may know of its time."""

    #: The limits, in nodes and in real seconds, that the next step should keep to.
    budget: tuple[int, float] = (1, 0.0)
    spent = 0.0  # on this co-component so far
    proof_left = math.inf  # the time that the proof seems to need yet


class Heuristic(NamedTuple):
    name: str
    steps: Callable[[CoComponent, Turn], Iterator[Finding]]  # it ends when it has no more to give
    suits: Callable[[CoComponent], bool]
