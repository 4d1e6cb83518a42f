"""Placement turns fractions of the time into a plan of who works on what.

Each node pool has a home, one fixed worker, so that its state is never rebuilt. A pool that
deserves more time also gets whole workers, who stay with it for as long as that lasts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.portfolio import tuning

NOBODY = -1  # This stands for no node pool.
EVERYONE = -1  # As a home, this stands for every worker.
UNIT = 2**30  # A message has fractions in these units.


@dataclass(repr=False)
class Plan:
    """The root sends one down the tree whenever it has allocated the time anew."""

    first: int = 0  # The plan covers the workers from this address on.
    #: Each worker gives this node pool the time that its homes leave.
    mains: list[int] = field(default_factory=list)
    #: Each is a worker, a node pool, and the fraction of its time that the worker gives the pool.
    homes: list[tuple[int, int, float]] = field(default_factory=list)
    wait: float = np.inf  # A report is wanted after so many seconds.
    proof_left: float = np.inf  # The leaders seem to need so many core-seconds.
    lateness: float = 0.0  # Above 1, the proof looks too long for the time left, by this factor.

    def for_subtree(self, workers: range) -> Plan:
        mains = self.mains[workers.start - self.first : workers.stop - self.first]
        homes = [home for home in self.homes if home[0] in workers or home[0] == EVERYONE]
        return replace(self, first=workers.start, mains=mains, homes=homes)

    def workers_of(self, pool: int) -> set[int]:
        homes = {worker for worker, key, _ in self.homes if key == pool}
        return homes | {worker for worker, key in enumerate(self.mains, self.first) if key == pool}

    def fractions_of(self, worker: int) -> dict[int, float]:
        own = worker, EVERYONE
        fractions = {key: fraction for home, key, fraction in self.homes if home in own}
        if (main := self.mains[worker - self.first]) != NOBODY:
            fractions[main] = fractions.get(main, 0.0) + max(0.0, 1 - sum(fractions.values()))
        total = sum(fractions.values()) or 1.0
        return {key: fraction / total for key, fraction in fractions.items()}

    def pack(self) -> Packed:
        times = [
            int(1e6 * min(seconds, 1e12)) for seconds in (self.wait, self.proof_left, self.lateness)
        ]
        homes = [n for *ends, fraction in self.homes for n in (*ends, int(UNIT * fraction))]
        head = [self.first, *times, len(self.mains)]
        return np.array([*head, *self.mains, *homes], dtype=np.int64)

    @classmethod
    def unpack(cls, packed: Packed) -> Plan:
        first, wait, left, lateness, count, *rest = packed.tolist()
        homes = [(*rest[at : at + 2], rest[at + 2] / UNIT) for at in range(count, len(rest), 3)]
        return cls(first, rest[:count], homes, wait / 1e6, left / 1e6, lateness / 1e6)


def _needs(
    fractions: Mapping[int, float], limits: Mapping[int, int], count: int
) -> dict[int, float]:
    """Count the needs in workers. What one node pool cannot use goes to those that can."""
    needs = {key: min(fractions[key] * count, limits.get(key, count)) for key in fractions}
    takers = {key: fraction + 1e-300 for key, fraction in fractions.items() if key not in limits}
    takers = takers or {max(fractions, key=fractions.__getitem__): 1.0}
    excess, total = count - sum(needs.values()), sum(takers.values())
    return {key: need + excess * takers.get(key, 0) / total for key, need in needs.items()}


class Placement:
    def __init__(self, worker_count: int, moves_workers: bool) -> None:
        """Unless the schedule moves workers, each of them divides its time alike."""
        self._count, self._moves = worker_count, moves_workers
        self._homes: dict[int, int] = {}
        self._mains = np.full(worker_count, NOBODY)

    def _new_home(self) -> int:
        """Choose from the far end, and never a root that has several others to answer."""
        taken = Counter(self._homes.values())
        workers = range(self._count - 1, 0 if self._count > 2 else -1, -1)
        return min(workers[: len(taken) + 1], key=taken.__getitem__)

    def plan(
        self, fractions: Mapping[int, float], limits: Mapping[int, int], at_root: set[int]
    ) -> Plan:
        """`limits` are the most workers that some node pools can use."""
        if not self._moves:
            return Plan(0, self._mains.tolist(), [(EVERYONE, *pair) for pair in fractions.items()])
        self._homes = {key: home for key, home in self._homes.items() if key in fractions}
        for key in fractions:
            if key not in self._homes:
                self._homes[key] = self._new_home()
        needs = _needs(fractions, limits, self._count)
        places = self._homes | dict.fromkeys(at_root, 0)
        homes = [(places[key], key, min(need, 1.0)) for key, need in needs.items()]
        spare = np.ones(self._count)
        for worker, _, fraction in homes:
            spare[worker] -= fraction
        self._fill(np.flatnonzero(spare >= tuning.LEAST_SPARE), needs)
        return Plan(0, self._mains.tolist(), homes)

    def _fill(self, workers: Packed, needs: Mapping[int, float]) -> None:
        counts = {key: round(max(0.0, need - 1)) for key, need in needs.items()}
        leader = max(needs, key=needs.__getitem__)
        counts[leader] = max(0, len(workers) - sum(counts.values()) + counts[leader])
        mains = np.full(len(workers), NOBODY)
        for key, count in counts.items():
            mains[np.flatnonzero(self._mains[workers] == key)[:count]] = key
        for key, count in counts.items():
            lacking = count - np.count_nonzero(mains == key)
            mains[np.flatnonzero(mains == NOBODY)[:lacking]] = key
        self._mains[:] = NOBODY
        self._mains[workers] = mains
