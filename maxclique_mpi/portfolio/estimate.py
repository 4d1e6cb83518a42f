"""A node pool's time left, from its progress for the time spent. It is the same for all engines."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from maxclique_mpi.model.incumbents import CLOSED

# The share done is judged over the last such multiplication of the time: a search's first branches
# are its quickest, and a shorter window would take one long branch for a stall.
WINDOW = 4.0
# A bound that stands still is taken to fall by so much with each doubling of the time, so that the
# last unit of a gap is worth a few hundred times the time so far.
LEAST_FALL = 1 / 8
LARGEST_GROWTH = 100.0


class Mark(NamedTuple):
    spent: float  # core-seconds
    done: float  # its share of the tree
    bound: int  # its own


@dataclass(repr=False)
class History:
    """A node pool's progress over time."""

    marks: list[Mark] = field(default_factory=list)

    @property
    def last(self) -> Mark:
        return self.marks[-1] if self.marks else Mark(0.0, 0.0, CLOSED)

    def note(self, mark: Mark) -> None:
        """Only the window's marks are kept, and those not too close together."""
        marks = self.marks
        if mark.spent <= self.last.spent:
            return
        if len(marks) > 1 and marks[-1].spent < 1.1 * marks[-2].spent:
            marks.pop()
        marks.append(mark)
        while len(marks) > 2 and WINDOW * marks[1].spent <= mark.spent:
            del marks[0]

    def seconds_left(self, incumbent: int) -> float:
        """By the share done, or, before there is any, by the fall of the bound."""
        if len(self.marks) < 2:
            return math.inf
        growth = self._growth_by_share() if self.last.done > 0 else self._growth_by_bound(incumbent)
        return self.last.spent * math.expm1(growth) if growth < LARGEST_GROWTH else math.inf

    # Each gives the logarithm of the whole time over the time so far.

    def _growth_by_share(self) -> float:
        """Midway between going on at the recent rate, and slowing down as it has so far."""
        then, now = self.marks[0], self.last
        if (done := min(now.done, 1.0)) <= then.done:
            return math.inf
        steady = math.log1p((1 - then.spent / now.spent) * (1 - done) / (done - then.done))
        power = (
            math.log(done / then.done) / math.log(now.spent / then.spent) if then.done > 0 else 1
        )
        return (steady - math.log(done) / power) / 2 if power < 1 else steady

    def _growth_by_bound(self, incumbent: int) -> float:
        """Each further unit takes longer: the bound falls as the logarithm of the time."""
        now = self.last
        earlier = [mark for mark in self.marks[:-1] if mark.bound < CLOSED]
        if not earlier:
            return math.inf
        then = min(earlier, key=lambda mark: abs(2 * mark.spent - now.spent))
        fall = (then.bound - now.bound) / max(1.0, math.log2(now.spent / then.spent))
        return math.log(2) * (now.bound - incumbent) / (fall + LEAST_FALL)
