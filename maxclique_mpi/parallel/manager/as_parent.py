"""As a parent, a worker serves its children from its queue, and asks the busy ones to refill it."""

from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.executor import MANAGE
from maxclique_mpi.parallel.manager.chunks import Chunks
from maxclique_mpi.parallel.schedule import Schedule
from maxclique_mpi.parallel.transports.base import Message
from maxclique_mpi.search.contract import Search

Children = dict[int, None]  # The keys are addresses, in their order of arrival.


class AsParent:
    """Each child is busy, hungry (soon out of work), idle, or resting (idle and unwanted)."""

    def __init__(self, schedule: Schedule, queue: Search, chunks: Chunks, single: bool) -> None:
        self._schedule, self._queue, self._chunks, self._single = schedule, queue, chunks, single
        self.busy: Children = {}
        self.hungry: Children = {}
        self.idle: Children = dict.fromkeys(schedule.children)
        self._resting: Children = {}
        self.unwanted: set[int] = set()  # The plan gives these children nothing.
        self._undivided = False  # One worker gets everything, so opening nodes would be a waste.
        self._work_sent = dict.fromkeys(schedule.children, 0)
        self._asked_to_donate: set[int] = set()

    @property
    def all_idle(self) -> bool:
        return len(self.idle) + len(self._resting) == len(self._work_sent)

    def follow(self, workers: set[int]) -> None:
        subtrees = self._schedule.position.children
        self._undivided = len(workers) == 1
        self.unwanted = {subtree.start for subtree in subtrees if workers.isdisjoint(subtree)}
        idle, self.idle, self._resting = [*self.idle, *self._resting], {}, {}
        for child in idle:
            self._note_idle(child)
        for child in self.unwanted & self.hungry.keys():
            self.busy[child] = self.hungry.pop(child)

    def on_donation(self, child: int, payload: Message) -> None:
        self._queue.add(payload)
        self._asked_to_donate.discard(child)

    def on_request(self, child: int, payload: Message) -> None:
        work_received, wanted, idle = payload.tolist()
        self._asked_to_donate.discard(child)  # Any request cancels a DONATE.
        if work_received < self._work_sent[child]:
            return  # More work is on its way, and the child will ask again.
        self._chunks.note_request(child, wanted)
        self.busy.pop(child, None)
        self.hungry.pop(child, None)
        if idle:
            self._note_idle(child)
        else:
            (self.busy if child in self.unwanted else self.hungry)[child] = None

    def _note_idle(self, child: int) -> None:
        (self._resting if child in self.unwanted else self.idle)[child] = None
        if child in self.unwanted:
            self._chunks.note_request(child, 0)

    def produce(self, weight: float, seconds: float) -> Packed:
        self._schedule.run(self._queue, seconds, MANAGE, 1.0 if self._undivided else weight)
        return self._queue.take_spawned()

    def fill_queue(self, weight: float) -> bool:
        """Start overlapping phases up to that subtree weight, and tell if there is any work."""
        while self._queue.idle or self._queue.weight_ahead < weight:
            if not self._schedule.start_overlapping_phase():
                break
        return not self._queue.idle

    def _chunk(self, child: int, waiting: int) -> float:
        if self._single:
            return 0.0  # The first node is enough.
        queued = self._queue.weight_ahead
        if phases := self._schedule.phases:
            self._chunks.note_left(queued + phases.weight_unstarted)
        return self._chunks.for_child(child, queued / waiting)

    def serve(self, waiting: Children, deadline: float, seconds: float) -> None:
        schedule = self._schedule
        while waiting and schedule.transport.now() < deadline:
            child = next(iter(waiting))
            demand = 0 if self._single else self._chunks.batches[child] * len(waiting)
            if not self.fill_queue(demand):
                return
            if len(packed := self.produce(self._chunk(child, len(waiting)), seconds)):
                schedule.send(child, messages.WORK, tail=packed)
                self._work_sent[child] += 1
                del waiting[child]
                self.busy[child] = None
            elif schedule.executor.problem.keep_cliques:
                return  # The node was solved here, and its cliques must leave before more are made.

    def ask_for_donations(self, own_needs: int) -> None:
        """Hungry children are asked only on behalf of those who have nothing at all."""
        urgent, asked = len(self.idle) + own_needs, self._asked_to_donate
        wanted = tuning.DONORS_EACH * (urgent + len(self.hungry))
        for donors, most in ((self.busy, wanted), (self.hungry, urgent)):
            for child in list(donors):
                if len(asked) >= most:
                    break
                if child not in asked:
                    asked.add(child)
                    donors[child] = donors.pop(child)  # It goes to the back, so all take turns.
                    self._schedule.send(child, messages.DONATE)
