"""The manager schedule: subproblems are made lazily, in order, and handed to whoever asks.

Every peer with children manages them, and looks like one large worker to its own parent.
"""

from __future__ import annotations

import math

from maxclique_mpi.schedules import messages
from maxclique_mpi.schedules.messages import KIND, PAYLOAD, Message
from maxclique_mpi.schedules.peer import Context, Peer
from maxclique_mpi.schedules.worker import MANAGE, SEARCH, UNLIMITED
from maxclique_mpi.subproblems import NOTHING, Packed

# With `--manager auto`, a manager of more peers than this only manages: its own core would add
# under 1%, and searching delays every reply.
DEDICATED_ABOVE = 100
# A batch should last this many slices: long enough to hide a round trip to a working manager.
BATCH_SLICES = 6
LARGEST_BATCH = 4096
# A working manager looks at its messages this much more often than a worker.
MANAGER_SLICE = 0.5


class Appetite:
    """Sizes the batches of one consumer from how fast it got through the last ones."""

    def __init__(self) -> None:
        self.batch = 1
        self.supplied = 0
        self._consumed = 0
        self._seconds = 0.0

    def resize(self, queued: int, busy_seconds: float, target_seconds: float) -> int:
        consumed = self.supplied - queued - self._consumed
        if consumed > 0:
            rate = consumed / max(busy_seconds - self._seconds, 1e-9)
            self.batch = max(1, min(int(rate * target_seconds), 4 * self.batch, LARGEST_BATCH))
            self._consumed, self._seconds = self._consumed + consumed, busy_seconds
        return self.batch


class ManagerPeer(Peer):
    def __init__(self, address: int, context: Context) -> None:
        super().__init__(address, context)
        self.handlers |= {
            messages.WORK: self._on_work,
            messages.REQUEST: self._on_request,
            messages.DONATE: self._on_donate,
        }
        options = self.options
        self._donation = options.donation == "on"
        self._appetite = Appetite()

        # As a child. A request counts the WORK messages received, so the parent can tell when it
        # has crossed with another. Until the first one, the parent knows that the child is idle.
        self._work_received = 0
        self._requested = self._reported_idle = True
        self._owes_donation = False
        self._supply = Appetite()

        # As a manager.
        self._works = not self.children or options.manager == "working" or (
            options.manager == "auto" and len(self.position.subtree) <= DEDICATED_ABOVE
        )  # fmt: skip
        self._work_sent = dict.fromkeys(self.children, 0)
        self._idle_children = dict.fromkeys(self.children, 1)  # with the batch that each wants
        self._hungry_children: dict[int, int] = {}
        self._busy_children: dict[int, None] = {}  # those left alone longest come first
        self._asked: set[int] = set()
        self._producer = self.worker.new_search() if self.children else self.search
        if self.children:
            upper = UNLIMITED if options.upper_spawn_bound is None else options.upper_spawn_bound
            if options.kappa is not None:
                upper = math.floor(options.kappa * context.problem.vertex_count) + 1
            lower = min(options.lower_spawn_bound or 0, UNLIMITED)
            depth = min(options.split_depth or 0, UNLIMITED)
            self._producer.set_spawning(lower, min(upper, UNLIMITED), depth, -1)

    def distribute(self, packed: Packed) -> None:
        self._producer.add(packed)

    def phase_finished(self) -> bool:
        """Links keep order, so a child's donations arrive before its word that it is idle."""
        return not self._busy_children and self._producer.idle and self.search.idle

    def subproblems_in(self, message: Message) -> Packed:
        return message[PAYLOAD:] if message[KIND] == messages.WORK else NOTHING

    def work(self, seconds: float) -> bool:
        if self.children:
            self._hand_out(seconds)
            self._talk_to_parent(seconds)
            if self._donation and self._producer.idle:
                self._collect_donations()
            if self._idle_children and not self._producer.idle:
                return True
        if not self.search.idle:
            self.worker.run(self.search, seconds * MANAGER_SLICE if self.children else seconds)
        self._talk_to_parent(seconds)
        wanted = self._idle_children or self._hungry_children or self._works
        return not self.search.idle or (bool(wanted) and not self._producer.idle) or (
            self._may_ask_for_donation()
        )  # fmt: skip

    # As a child.

    def _on_work(self, source: int, payload: Message) -> None:
        added = self._producer.add(payload)
        if source == self.parent:
            self._supply.supplied += added
            self._work_received += 1
            self._requested = self._reported_idle = False
        else:
            self._asked.discard(source)

    def _on_donate(self, source: int, payload: Message) -> None:
        self._owes_donation = not self._reported_idle

    def _talk_to_parent(self, seconds: float) -> None:
        if self.parent is None or self._reported_idle:
            return
        if self._owes_donation and len(gift := self._producer.split()):
            self.send(self.parent, messages.WORK, tail=gift)
            self._owes_donation = False
        idle, queued = self.phase_finished(), self._producer.queued
        if idle or (not self._requested and queued < self._supply.batch):
            busy = self.transport.now() if self.children else self.worker.seconds[SEARCH]
            batch = self._supply.resize(queued, busy, BATCH_SLICES * seconds)
            self.pass_on_results()
            self.send(self.parent, messages.REQUEST, self._work_received, batch, idle)
            self._requested, self._reported_idle = True, idle
            self._owes_donation &= not idle

    # As a manager.

    def _on_request(self, child: int, payload: Message) -> None:
        work_received, batch, idle = payload.tolist()
        if idle:
            self._asked.discard(child)
        if work_received < self._work_sent[child]:
            return  # more work is on its way, and the child will ask again
        if idle:
            self._hungry_children.pop(child, None)
            del self._busy_children[child]
            self._idle_children[child] = batch
        else:
            self._hungry_children[child] = batch

    def _produce(self, batch: int, seconds: float) -> Packed:
        self.worker.run(self._producer, seconds, MANAGE, batch)
        return self._producer.take_spawned()

    def _serve(self, waiting: dict[int, int], deadline: float, seconds: float) -> None:
        while waiting and not self._producer.idle and self.transport.now() < deadline:
            child = next(iter(waiting))
            packed = self._produce(waiting[child], seconds)
            if len(packed):
                self.send(child, messages.WORK, tail=packed)
                self._work_sent[child] += 1
                del waiting[child]
                self._busy_children.pop(child, None)
                self._busy_children[child] = None
            elif self.worker.problem.keep_cliques:
                return  # solved on the spot, and its cliques must leave before more are made

    def _hand_out(self, seconds: float) -> None:
        """Serve the idle children, then this manager's own search, then those who prefetch."""
        deadline = self.transport.now() + seconds
        self._serve(self._idle_children, deadline, seconds)
        if self._works and not self.search.queued and not self._producer.idle:
            batch = self._appetite.resize(0, self.worker.seconds[SEARCH], seconds)
            self._appetite.supplied += self.search.add(self._produce(batch, seconds))
        self._serve(self._hungry_children, deadline, seconds)

    def _shortage(self) -> int:
        own = self._works and self.search.idle
        return len(self._idle_children) + own + self._owes_donation - len(self._asked)

    def _may_ask_for_donation(self) -> bool:
        return (
            self._donation
            and self._producer.idle
            and self._shortage() > 0
            and len(self._asked) < len(self._busy_children)
        )

    def _collect_donations(self) -> None:
        """Ask a busy child for each idle one. The request stands until it is met or idles."""
        if self._idle_children or self._owes_donation:
            self._producer.add(self.search.split())
        for child in list(self._busy_children):
            if not self._may_ask_for_donation():
                return
            if child not in self._asked:
                self._asked.add(child)
                self._busy_children[child] = self._busy_children.pop(child)
                self.send(child, messages.DONATE)
