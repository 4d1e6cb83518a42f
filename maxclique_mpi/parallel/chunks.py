"""How much work a worker of the manager schedule asks for, and how much it gives each child.

All amounts are shares, the kernel's guess at a subproblem's part of the whole search.
"""

from __future__ import annotations

from maxclique_core.search.subproblem_header import WHOLE_WEIGHT
from maxclique_mpi.parallel.tree import Position

# Before anything is measured, a batch is this part of a worker's fair share.
FIRST_BATCH = 1 / 8
BATCH_GROWTH = 3
# Once the root has fewer batches than this left for each worker, it hands out only a ration of each,
# so that little lies in the workers' queues when its own is dry.
RESERVE = 2
LEAST_RATION = 1 / 4  # smaller batches would come back quicker than a manager can answer
SMALLEST_CHUNK = 1 / 32  # of the batch that was asked for


class Chunks:
    def __init__(self, position: Position, worker_count: int) -> None:
        self._subtrees = position.children
        self._set_batches(FIRST_BATCH / worker_count)
        self.ration = 1.0
        self._had_work = False
        self._asked_for = 0.0
        self._measured_at = 0.0, 0.0  # the share done and the seconds searched

    def _set_batches(self, batch: float) -> None:
        self._batch = batch
        self.batches = {tree.start: len(tree) * batch for tree in self._subtrees}
        self._demand = sum(self.batches.values())

    def limit_first_batches(self, share: float) -> None:
        """Overlapping phases start with a tiny part of the search. A fixed part of the whole would
        reach far ahead of it, into work that the next find makes useless."""
        if not self._had_work:
            self._had_work = True
            self._set_batches(min(self._batch, max(share, 1 / WHOLE_WEIGHT)))

    def measure(self, done: float, searched: float, target_seconds: float) -> None:
        """Size this worker's own batch by the speed of its search."""
        share, seconds = done - self._measured_at[0], searched - self._measured_at[1]
        if seconds >= target_seconds / 2 or share >= self._batch:
            batch = min(share * target_seconds / max(seconds, 1e-9), 1.0)
            batch = min(max(batch, self._batch / BATCH_GROWTH), self._batch * BATCH_GROWTH)
            self._batch, self._measured_at = max(batch, 1 / WHOLE_WEIGHT), (done, searched)

    @property
    def own(self) -> float:
        return self._batch * self.ration

    @property
    def low_water(self) -> float:
        """A worker that holds less than this asks for more."""
        return (self._batch + self._demand) * self.ration

    @property
    def scarce(self) -> bool:
        return self.ration <= LEAST_RATION

    def ask(self) -> int:
        """The batch for this worker and all below it, as a request states it."""
        self._asked_for = min(self._batch + self._demand, 1.0)
        return int(self._asked_for * WHOLE_WEIGHT)

    def note_answer(self, share: float) -> None:
        """A parent's short measure is how the root's ration passes down the tree."""
        if self._asked_for:
            self._set_ration(share / self._asked_for)

    def note_request(self, child: int, wanted: int) -> None:
        if self.batches[child] != (batch := wanted / WHOLE_WEIGHT):
            self.batches[child] = batch
            self._demand = sum(self.batches.values())

    def note_stock(self, share: float) -> None:
        """At the root: all that it has yet to hand out."""
        self._set_ration(share / (RESERVE * (self._batch + self._demand)))

    def _set_ration(self, ration: float) -> None:
        self.ration = min(1.0, max(LEAST_RATION, ration))

    def for_child(self, child: int, fair_share: float) -> float:
        """What is left is spread over those who wait, but not in crumbs."""
        batch = self.batches[child]
        return max(min(batch * self.ration, fair_share), batch * SMALLEST_CHUNK)
