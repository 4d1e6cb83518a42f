"""A racer's time left follows from its progress for the time spent, alike for all engines."""

import math
from collections.abc import Iterable

from maxclique_mpi.model.incumbents import CLOSED
from maxclique_mpi.model.node_pool import Mark
from maxclique_mpi.portfolio import tuning

LARGEST_GROWTH = 100.0  # The exponential of more than this counts as infinite.


class History:
    """These are a racer's marks over time, and the estimate that they give."""

    def __init__(self, marks: Iterable[Mark] = ()) -> None:
        self.marks = list(marks)
        self.left = math.inf  # The racer seems to need so many more core-seconds.
        self._nearly_done_from = math.inf

    @property
    def last(self) -> Mark:
        return self.marks[-1] if self.marks else Mark(0.0, 0.0, CLOSED)

    def note(self, mark: Mark, incumbent: int) -> None:
        """Only the window's marks are kept, and only those that are not too close together."""
        marks = self.marks
        if mark.spent > self.last.spent:
            if len(marks) > 1 and marks[-1].spent < 1.1 * marks[-2].spent:
                marks.pop()
            marks.append(mark)
        while len(marks) > 2 and tuning.WINDOW * marks[1].spent <= self.last.spent:
            del marks[0]
        self.left = self._estimate(incumbent) if len(marks) > 1 else math.inf

    def _estimate(self, incumbent: int) -> float:
        spent = self.last.spent
        growth = self._growth_by_tree() if self.last.done > 0 else self._growth_by_bound(incumbent)
        left = spent * math.expm1(growth) if growth < LARGEST_GROWTH else math.inf
        if left >= tuning.LEAST_LEFT * spent:
            self._nearly_done_from = math.inf
            return left
        self._nearly_done_from = min(self._nearly_done_from, spent)
        overdue = spent / self._nearly_done_from - 1
        distrusted = tuning.DISTRUST_OVERDUE and overdue > tuning.LEAST_LEFT
        return spent * overdue**2 if distrusted else left

    # Each of these gives the logarithm of the whole time over the time so far.

    def _growth_by_tree(self) -> float:
        """Go midway between keeping the recent rate, and slowing down as the racer has so far."""
        then, now = self.marks[0], self.last
        if (done := min(now.done, 1.0)) <= then.done:
            return math.inf
        steady = math.log1p((1 - then.spent / now.spent) * (1 - done) / (done - then.done))
        time_growth = math.log(now.spent / then.spent)
        power = math.log(done / then.done) / time_growth if then.done > 0 else 1
        return (steady - math.log(done) / power) / 2 if power < 1 else steady

    def _growth_by_bound(self, incumbent: int) -> float:
        """Each further unit takes longer: the bound falls as the logarithm of the time."""
        now = self.last
        earlier = [mark for mark in self.marks[:-1] if mark.bound < CLOSED]
        if not earlier:
            return math.inf
        then = min(earlier, key=lambda mark: abs(2 * mark.spent - now.spent))
        fall = (then.bound - now.bound) / max(1.0, math.log2(now.spent / then.spent))
        return math.log(2) * (now.bound - incumbent) / (fall + tuning.LEAST_FALL)
