"""A worker asks for a batch of work, and gets a chunk: the whole batch, or near the end less.

All amounts are subtree weights, the kernel's guesses at fractions of the whole search.
"""

from maxclique_core.search.subproblem_header import WHOLE_WEIGHT
from maxclique_mpi.parallel import tuning
from maxclique_mpi.parallel.links import Position


class Chunks:
    def __init__(self, position: Position, worker_count: int) -> None:
        self._subtrees = position.children
        self._set_batches(tuning.FIRST_BATCH / worker_count)
        self.fraction = 1.0  # A chunk is this fraction of a batch.
        self._had_work = False
        self._asked_for = 0.0
        self._measured_at = 0.0, 0.0  # These were the weight done and the seconds searched.

    def _set_batches(self, batch: float) -> None:
        self._batch = batch
        self.batches = {tree.start: len(tree) * batch for tree in self._subtrees}
        self._demand = sum(self.batches.values())

    def limit_first_batches(self, weight: float) -> None:
        """Overlapping phases start with a tiny part of the search. A fixed part of the whole would
        reach far ahead of it, into work that the next find makes useless."""
        if not self._had_work:
            self._had_work = True
            self._set_batches(min(self._batch, max(weight, 1 / WHOLE_WEIGHT)))

    def measure(self, done: float, searched: float, target_seconds: float) -> None:
        """Size this worker's own batch by the speed of its search."""
        weight, seconds = done - self._measured_at[0], searched - self._measured_at[1]
        if seconds >= target_seconds / 2 or weight >= self._batch:
            batch = min(weight * target_seconds / max(seconds, 1e-9), 1.0)
            growth = tuning.BATCH_GROWTH
            batch = min(max(batch, self._batch / growth), self._batch * growth)
            self._batch, self._measured_at = max(batch, 1 / WHOLE_WEIGHT), (done, searched)

    @property
    def own(self) -> float:
        return self._batch * self.fraction

    @property
    def low_water(self) -> float:
        """A worker that holds less than this asks for more."""
        return (self._batch + self._demand) * self.fraction

    @property
    def scarce(self) -> bool:
        return self.fraction <= tuning.LEAST_CHUNK

    def ask(self) -> int:
        """Return the batch for this worker and all below it, as a request states it."""
        self._asked_for = min(self._batch + self._demand, 1.0)
        return int(self._asked_for * WHOLE_WEIGHT)

    def note_answer(self, weight: float) -> None:
        """A parent's short measure is how the root's fraction passes down the tree."""
        if self._asked_for:
            self._set_fraction(weight / self._asked_for)

    def note_request(self, child: int, wanted: int) -> None:
        if self.batches[child] != (batch := wanted / WHOLE_WEIGHT):
            self.batches[child] = batch
            self._demand = sum(self.batches.values())

    def note_left(self, weight: float) -> None:
        """The root notes all that it has yet to hand out."""
        self._set_fraction(weight / (tuning.RESERVE * (self._batch + self._demand)))

    def _set_fraction(self, fraction: float) -> None:
        self.fraction = min(1.0, max(tuning.LEAST_CHUNK, fraction))

    def for_child(self, child: int, even_part: float) -> float:
        """What is left is spread over those who wait, but not in crumbs."""
        batch = self.batches[child]
        return max(min(batch * self.fraction, even_part), batch * tuning.LEAST_LAST_CHUNK)
