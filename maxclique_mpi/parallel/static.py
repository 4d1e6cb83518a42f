"""Under the static schedule the first branches are dealt, and no work moves afterwards.

The end is detected as by Dijkstra and Scholten. Every message with work is acknowledged: at once
if the receiver already owes someone, else when it is idle and all that it sent is acknowledged.
So the root, when idle and owed nothing, knows that no work exists anywhere.
"""

from __future__ import annotations

from maxclique_core.search import subproblem_header as header
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.dealing import hand_of
from maxclique_mpi.parallel.executor import MANAGE
from maxclique_mpi.parallel.links import ROOT
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.transports.base import DESTINATION, PAYLOAD, Message


class StaticSchedule(Schedule):
    name = "static"

    def __init__(self, pool: int, services: Services) -> None:
        super().__init__(pool, services)
        self.handlers |= {messages.DEAL: self._on_deal, messages.DONE: self._on_done}
        self.phase = 0
        self.unacknowledged = 0
        self._creditor: int | None = None
        self._seed = self.options.seed if self.options.deal == "seeded" else None

    def distribute(self, packed: Packed) -> None:
        pieces = list(subproblems.each(packed))
        if len(pieces) < tuning.PLENTY * self.worker_count:
            packed = subproblems.join(map(self._opened, pieces))
        self._deal(self.phase + 1, packed)

    def _opened(self, subproblem: Packed) -> Packed:
        if subproblem[header.KIND] != header.NODE or not self.engine.opens_quickly:
            return subproblem
        self.search.add(subproblem)
        self.executor.run(self.account, self.search, 1, 1e9, MANAGE)
        return self.abandon()

    def _on_deal(self, source: int, payload: Message) -> None:
        self.acknowledge_later(source)
        self._deal(int(payload[0]), payload[1:])

    def _deal(self, phase: int, packed: Packed) -> None:
        self.phase = phase
        for child in self.children:
            self.send(child, messages.DEAL, phase, tail=packed)
        self.unacknowledged += len(self.children)
        self.take(hand_of(self.address, self.worker_count, packed, self._seed))

    def take(self, packed: Packed) -> None:
        self.search.add(packed)

    def acknowledge_later(self, sender: int) -> None:
        if self._creditor is None and self.address != ROOT:
            self._creditor = sender
        else:
            self.send(sender, messages.DONE)

    def _on_done(self, source: int, payload: Message) -> None:
        self.unacknowledged -= 1

    def phase_finished(self) -> bool:
        return not self.has_work() and not self.unacknowledged

    def subproblems_in(self, kind: int, message: Message) -> Packed:
        subtree = self.position.children[self.children.index(message[DESTINATION])]
        packed = message[PAYLOAD + 1 :]
        return subproblems.join(
            hand_of(worker, self.worker_count, packed, self._seed) for worker in subtree
        )

    def balance(self, seconds: float) -> bool:
        self.settle()
        return False

    def work(self, seconds: float, stretch_end: float) -> None:
        self.run(self.search, seconds)
        self.settle()

    def settle(self) -> None:
        if self._creditor is not None and self.phase_finished():
            self.pass_on_results()
            if self._creditor != self.parent:  # The root could hear DONE before the tree's news.
                self.news.repeat_to(self._creditor)
            self.send(self._creditor, messages.DONE)
            self._creditor = None
