"""Under the static schedule the first branches are dealt, and no work moves afterwards.

The end is detected as by Dijkstra and Scholten. Every message with work is acknowledged: at once
if the receiver already owes someone, else when it is idle and all that it sent is acknowledged.
So the root, when idle and owed nothing, knows that no work exists anywhere.
"""

import numpy as np

from maxclique_core.search.subproblem_header import FRAME, HEADER, KIND, NODE, ROOTS, SUBTREE_WEIGHT
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.executor import MANAGE
from maxclique_mpi.parallel.links import ROOT
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.transports.base import DESTINATION, PAYLOAD, Message


def _owners(first: int, count: int, worker_count: int, seed: int | None) -> Packed:
    """Say who gets each of the cards numbered from `first`: in turn, or by a seeded hash."""
    cards = np.arange(first, first + count, dtype=np.uint64)
    if seed is not None:
        cards += np.uint64(seed * 0x9E3779B97F4A7C15 % 2**64)
        for _ in range(2):
            cards = (cards ^ (cards >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
        cards >>= np.uint64(32)
    return (cards % np.uint64(worker_count)).astype(np.int64)


def hand_of(address: int, worker_count: int, packed: Packed, seed: int | None) -> Packed:
    """Return one worker's hand. A card is a frame's branch, a sparse root or an unopened node."""
    hand, dealt = [], 0
    for original in subproblems.each(packed):
        subproblem = original.copy()
        if subproblem[KIND] == ROOTS:
            start, stop, step = subproblem[HEADER:].tolist()
            subproblem[HEADER:] = start + address * step, stop, min(step * worker_count, stop)
            subproblem[SUBTREE_WEIGHT] //= worker_count
            hand.append(subproblem)
            continue
        bounds = subproblems.branch_bounds(subproblem) if subproblem[KIND] == FRAME else None
        cards = 1 if bounds is None else len(bounds)
        mine = _owners(dealt, cards, worker_count, seed) == address
        dealt += cards
        if bounds is not None:
            bounds *= mine
            subproblem[SUBTREE_WEIGHT] = int(subproblem[SUBTREE_WEIGHT]) * int(mine.sum()) // cards
        if mine.any():
            hand.append(subproblem)
    return subproblems.join(hand)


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
        if subproblem[KIND] != NODE or not self.engine.opens_quickly:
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
        hands = (hand_of(worker, self.worker_count, packed, self._seed) for worker in subtree)
        return subproblems.join(hands)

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
