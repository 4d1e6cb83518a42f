"""As a child, a worker asks its parent for work, donates on request, and says when it is idle."""

from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.manager.chunks import Chunks
from maxclique_mpi.parallel.schedule import Schedule
from maxclique_mpi.parallel.transports.base import Message
from maxclique_mpi.search.contract import Search


class AsChild:
    """It starts out as having reported itself idle, so the root never says anything."""

    def __init__(self, schedule: Schedule, queue: Search, chunks: Chunks, single: bool) -> None:
        self._schedule, self._queue, self._chunks, self._single = schedule, queue, chunks, single
        self.wanted = True  # Someone in this subtree is to work on the node pool.
        self.owes_donation = self.fresh_work = False
        self.requested = self._reported_idle = True
        # A request counts the WORK messages received, so the parent can tell if it has crossed one.
        self._work_received = 0

    def on_work(self, parent: int, payload: Message) -> None:
        held = self._queue.weight_ahead
        self._queue.add(payload)
        received = self._queue.weight_ahead - held
        self._chunks.limit_first_batches(received)
        if not self._single:  # Otherwise one node is all that was asked for.
            self._chunks.note_answer(received)
        if self._chunks.fraction <= 1 / 2:
            self._schedule.expect_the_end()
        self._work_received += 1
        self.fresh_work = self._reported_idle
        self.requested = self._reported_idle = False

    def on_donate(self, parent: int, payload: Message) -> None:
        self.owes_donation = not self._reported_idle
        self._chunks.note_answer(0.0)
        self._schedule.expect_the_end()

    def _donation(self) -> Packed:
        if self.wanted:
            return self._queue.split() if self.owes_donation else NOTHING
        if not self._schedule.children:
            return self._schedule.abandon()
        self._queue.add(self._schedule.abandon())
        return self._queue.abandon()

    def talk(self) -> None:
        """Send the parent whatever is due: first a donation, and then a request."""
        schedule, parent = self._schedule, self._schedule.parent
        if parent is None or self._reported_idle:
            return
        if len(donation := self._donation()):
            schedule.pass_on_results()  # Whoever gets the work may need the facts.
            schedule.send(parent, messages.WORK, tail=donation)
            self.owes_donation = False
        idle = schedule.phase_finished()
        if self.requested and not idle:
            return
        if idle or (not self._single and self._queue.weight_ahead < self._chunks.low_water):
            schedule.pass_on_results()
            schedule.send(parent, messages.REQUEST, self._work_received, self._chunks.ask(), idle)
            self.requested, self._reported_idle, self.owes_donation = True, idle, False
