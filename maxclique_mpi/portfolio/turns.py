"""A worker's node pools take turns: each earns time by its fraction, and spends it in slices."""

import math
from collections import defaultdict

from maxclique_mpi.portfolio import tuning
from maxclique_mpi.portfolio.placement import NOBODY


class Turns:
    def __init__(self) -> None:
        self.follow({})
        self._credit: defaultdict[int, float] = defaultdict(float)
        self._now, self._main_ready_at = math.inf, 0.0  # The time before the search earns nothing.

    def follow(self, fractions: dict[int, float]) -> None:
        """The main pool, which has the largest fraction, gets all that the others leave."""
        self._fractions = fractions
        self.main = max(fractions, key=fractions.__getitem__, default=NOBODY)

    def choose(self, ready: list[int], now: float, seconds: float, hurried: bool) -> int | None:
        credit, main, most = self._credit, self.main, tuning.MOST_CREDIT * seconds
        for pool, fraction in self._fractions.items():
            credit[pool] = min(credit[pool] + fraction * max(0.0, now - self._now), most)
        self._now = now
        others = [pool for pool in ready if pool != main]
        richest = max(others, key=credit.__getitem__, default=None)
        if richest is not None and credit[richest] > 0 and not hurried:
            return richest
        if main in ready:
            self._main_ready_at = now
            return main
        return richest if now >= self._main_ready_at + tuning.PATIENCE * seconds else None

    def charge(self, pool: int, seconds: float) -> None:
        if pool != self.main:
            self._credit[pool] -= seconds
