"""The steal schedule deals as the static one does, and then idle workers take from busy ones.

Each worker has a stack with a local top and a shared bottom. Without `too_much_work` nothing is
stacked ahead of time, and a thief is served by splitting the running search.
"""

import random
from collections import deque

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.schedule import Services
from maxclique_mpi.parallel.static import StaticSchedule
from maxclique_mpi.parallel.transports.base import PAYLOAD, Message
from maxclique_mpi.search.contract import UNLIMITED


class StealSchedule(StaticSchedule):
    name = "steal"

    def __init__(self, pool: int, services: Services) -> None:
        super().__init__(pool, services)
        address = self.address
        self.handlers |= {
            messages.STEAL: self._on_steal,
            messages.DONATION: self._on_donation,
            messages.REFUSAL: self._on_refusal,
        }
        self.local: deque[Packed] = deque()  # The top is on the right.
        self.shared: deque[Packed] = deque()
        stacking = self.options.too_much_work is not None and self.worker_count > 1
        self._stacking = stacking and self.engine.opens_quickly
        if self._stacking:
            above = min(self.options.too_much_work or 0, UNLIMITED)
            self.search.set_spawning(0, UNLIMITED, 0, above)
        self._random = random.Random(self.options.seed * 1_000_003 + address)
        self._attempts_left = 0
        self._victim = address
        self._awaiting_reply = False
        distances = (1 << power for power in range((self.worker_count - 1).bit_length()))
        self._unused_lifelines = [(address + step) % self.worker_count for step in distances]
        self._waiting_thieves: deque[int] = deque()
        self._early_donation: list[tuple[int, Message]] = []

    def has_work(self) -> bool:
        return not self.search.idle or bool(self.local or self.shared)

    def open_subproblems(self) -> list[Packed]:
        early = [donation[2:] for _, donation in self._early_donation]
        return [*super().open_subproblems(), *self.local, *self.shared, *early]

    def subproblems_in(self, kind: int, message: Message) -> Packed:
        if kind == messages.DONATION:
            return message[PAYLOAD + 2 :]
        return super().subproblems_in(kind, message)

    def take(self, packed: Packed) -> None:
        self._attempts_left = min(tuning.STEAL_ATTEMPTS, self.worker_count - 1)
        self._victim = self.address
        if self._stacking:
            self._push(packed)
        else:
            self.search.add(packed)

    def _push(self, packed: Packed) -> None:
        self.local.extend(reversed(list(subproblems.each(packed))))
        while len(self.local) > self.options.full:
            for _ in range(min(self.options.chunk, len(self.local))):
                self.shared.append(self.local.popleft())

    def _pop(self) -> Packed:
        if not self.local:  # Whatever is left will do, so that no remainder is stranded.
            for _ in range(min(self.options.chunk, len(self.shared))):
                self.local.appendleft(self.shared.pop())
        return self.local.pop()

    def balance(self, seconds: float) -> bool:
        early, self._early_donation = self._early_donation, []
        for source, donation in early:
            self._on_donation(source, donation)
        if not self.has_work():
            self.settle()
            self._look_for_work()
        return False

    def work(self, seconds: float, stretch_end: float) -> None:
        deadline = self.transport.now() + seconds
        while self.has_work():
            if self.search.idle:
                self.search.add(self._pop())
            self.run(self.search, seconds)
            if self._stacking:
                self._push(self.search.take_spawned())
            if not self._stacking or self.transport.now() >= deadline:
                break
        while self._waiting_thieves and self._give(self._waiting_thieves[0], waited=True):
            self._waiting_thieves.popleft()
        self.balance(seconds)

    # A thief does the following.

    def _look_for_work(self) -> None:
        if self._awaiting_reply or not self.phase:
            return
        if self._attempts_left:
            self._attempts_left -= 1
            if self.options.victim == "ring":
                self._victim = (self._victim + 1) % self.worker_count
            else:
                step = self._random.randrange(1, self.worker_count)
                self._victim = (self.address + step) % self.worker_count
            self._awaiting_reply = True
            self.send(self._victim, messages.STEAL, False)
        else:
            while self._unused_lifelines:
                self.send(self._unused_lifelines.pop(), messages.STEAL, True)

    def _on_refusal(self, source: int, payload: Message) -> None:
        self._awaiting_reply = False

    def _on_donation(self, source: int, payload: Message) -> None:
        phase, waited = payload[:2].tolist()
        if phase > self.phase:  # It overtook the values that it relies on.
            self._early_donation.append((source, payload))
            return
        if waited:
            self._unused_lifelines.append(source)
        else:
            self._awaiting_reply = False
        self.acknowledge_later(source)
        self.take(payload[2:])

    # A victim does the following.

    def _on_steal(self, thief: int, payload: Message) -> None:
        if payload[0]:
            self._waiting_thieves.append(thief)
        elif not self._give(thief, waited=False):
            self.send(thief, messages.REFUSAL)

    def _give(self, thief: int, waited: bool) -> bool:
        if self._stacking:
            spare = len(self.shared) - (self.search.idle and not self.local)
            count = min(self.options.chunk, spare)
            donation = subproblems.join([self.shared.popleft() for _ in range(count)][::-1])
        else:
            donation = self.search.split()
        if len(donation):
            self.unacknowledged += 1
            self.send(thief, messages.DONATION, self.phase, waited, tail=donation)
        return bool(len(donation))
