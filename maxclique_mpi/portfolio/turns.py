"""Which of a worker's node pools has the next slice: each earns time by its share, and spends it."""

from __future__ import annotations

from collections import defaultdict

from maxclique_mpi.model.node_pool import WHOLE

# A node pool saves up at most so many slices.
MOST_CREDIT = 16
# Once the main node pool has had no work for so many slices, the others have the worker's time.
PATIENCE = 2


class Turns:
    def __init__(self) -> None:
        self.shares = {WHOLE: 1.0}
        self._credit: defaultdict[int, float] = defaultdict(float)
        self._now = self._main_ready_at = 0.0

    @property
    def main(self) -> int:
        return max(self.shares, key=self.shares.__getitem__, default=WHOLE)

    def choose(self, ready: list[int], now: float, seconds: float, hurried: bool) -> int | None:
        credit, main, most = self._credit, self.main, MOST_CREDIT * seconds
        for pool, share in self.shares.items():
            credit[pool] = min(credit[pool] + share * (now - self._now), most)
        self._now = now
        others = [pool for pool in ready if pool != main]
        richest = max(others, key=credit.__getitem__, default=None)
        if richest is not None and credit[richest] > 0 and not hurried:
            return richest
        if main in ready:
            self._main_ready_at = now
            return main
        return richest if now >= self._main_ready_at + PATIENCE * seconds else None

    def charge(self, pool: int, seconds: float) -> None:
        if pool != self.main:
            self._credit[pool] -= seconds
