"""A frontier's time left, from its progress for the time spent. It is the same for all engines."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

# Progress is judged over the last such multiplication of the time: a search's first branches are
# its quickest, and a shorter window would take one long branch for a stall.
WINDOW = 4.0
# The share done may grow as this power of the time at most.
STEEPEST = 2.0
# A bound that stands still is taken to have fallen by so much, so that the last unit of a gap is
# worth a few hundred times the time so far.
LEAST_FALL = 0.25
NEVER = 1e17  # times the time so far


class Mark(NamedTuple):
    spent: float  # core-seconds
    done: float  # its share of the tree
    bound: int  # its own


@dataclass
class History:
    marks: list[Mark] = field(default_factory=list)

    @property
    def last(self) -> Mark:
        return self.marks[-1] if self.marks else Mark(0.0, 0.0, 2**62)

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
        """By the share done, as a power of the time, or by the bound, as its logarithm."""
        if len(self.marks) < 2:
            return math.inf
        then, now = self.marks[0], self.marks[-1]
        window = math.log(now.spent / then.spent)
        growths = [math.inf]  # logarithms of the whole time over the time so far
        if 0 < now.done > then.done:
            power = math.log(now.done / then.done) / window if then.done > 0 else 1.0
            growths.append(-math.log(min(now.done, 1.0)) / min(power, STEEPEST))
        if then.bound < 2**62:
            fall = then.bound - now.bound + LEAST_FALL
            growths.append(max(window, math.log(WINDOW)) * (now.bound - incumbent) / fall)
        growth = min(growths)
        return now.spent * math.expm1(growth) if growth < math.log(NEVER) else math.inf
