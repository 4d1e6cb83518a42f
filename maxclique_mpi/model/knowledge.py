"""A process's knowledge is its incumbents, bounds, shared facts, withdrawals and bulletins.

Each is a record that only improves, so records can be merged in any order and any number of times.
Messages, snapshots and checkpoints all carry them.
"""

import threading
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from maxclique_mpi.model.incumbents import CLOSED, Clique, Incumbents
from maxclique_mpi.model.subproblems import Packed, join


class Reason(IntEnum):
    """A bound holds for one of these reasons. Checkpoints store the numbers."""

    PRESOLVE = 0
    RELAXATION = 1  # An engine proved it on the way, as by a linear programme or a core.
    EXHAUSTION = 2  # All of a node pool's work is accounted for.


class Bound(NamedTuple):
    """No clique of a co-component is worth more than `value`."""

    slot: int
    value: int
    reason: int = Reason.PRESOLVE
    pool: int = 0  # This node pool proved it.


class Fact(NamedTuple):
    """An engine shares these integers among its workers: rows, a core or an order."""

    pool: int
    place: int  # A pool's facts are numbered from 0, and each may build on those before it.
    version: int
    numbers: list[int]


class Withdrawal(NamedTuple):
    """A worker has lost work of a node pool for lack of memory, so the pool can prove nothing."""

    pool: int
    bytes_wanted: int  # It is 0 if the size is not known.


class Topic(IntEnum):
    """Checkpoints store these numbers."""

    BEST_COVER = 0  # The root keeps this one of the clique LP.
    COVER = 1
    BORDER = 2  # A worker's cliques pay so much on the vertices that it shares.
    SET = 3


class Bulletin(NamedTuple):
    """A worker's heuristic posts these integers, in place of its last ones on the topic."""

    topic: int
    author: int
    version: int
    numbers: Packed


Record = Clique | Bound | Fact | Withdrawal | Bulletin
#: A packed record starts with its place in this list, so new kinds go last.
KINDS: tuple[Any, ...] = (Clique, Bound, Fact, Withdrawal, Bulletin)


class Knowledge:
    """A process's threads share one."""

    def __init__(
        self, slot_count: int, values: Sequence[int] = (), records: Iterable[Record] = ()
    ) -> None:
        #: This lists the kind and the key of every improvement, for the workers to pass on.
        self.journal: list[tuple[type, Any]] = []
        self.incumbents = Incumbents(slot_count, lambda slot: journal.append((Clique, slot)))
        self.bounds: dict[int, Bound] = {}
        self.facts: dict[tuple[int, int], Fact] = {}
        self.withdrawals: dict[int, Withdrawal] = {}
        self.bulletins: dict[tuple[int, int], Bulletin] = {}
        self._lock, journal = threading.Lock(), self.journal
        self.incumbents.raise_to(values)
        self.merge(records)

    def bound_of(self, slot: int) -> int:
        return self.bounds[slot].value if slot in self.bounds else CLOSED

    def prove(self, bound: Bound) -> None:
        with self._lock:
            if bound.value < self.bound_of(bound.slot):
                self.bounds[bound.slot] = bound
                self.incumbents.close_at(bound.slot, bound.value)
                self.journal.append((Bound, bound.slot))

    def publish(self, record: Fact | Bulletin) -> None:
        """Keep the latest version. The first two fields of either kind are its key."""
        store: Any = self.facts if isinstance(record, Fact) else self.bulletins
        with self._lock:
            key = record[:2]
            if key not in store or record.version > store[key].version:
                store[key] = record
                self.journal.append((type(record), key))

    def withdraw(self, withdrawal: Withdrawal) -> None:
        if self.withdrawals.setdefault(withdrawal.pool, withdrawal) is withdrawal:
            self.journal.append((Withdrawal, withdrawal.pool))

    def merge(self, records: Iterable[Record]) -> None:
        for record in records:
            match record:
                case Clique():
                    self.incumbents.offer(*record)
                case Bound():
                    self.prove(record)
                case Fact() | Bulletin():
                    self.publish(record)
                case Withdrawal():
                    self.withdraw(record)

    def latest(self, entries: Iterable[tuple[type, Any]]) -> list[Record]:
        """Return the present records for some entries of the journal, each once."""
        stores: Any = self.incumbents.cliques, self.bounds, self.facts, self.withdrawals
        stores += (self.bulletins,)
        return [stores[KINDS.index(kind)][key] for kind, key in dict.fromkeys(entries)]

    def results(self) -> list[Record]:
        """List what a snapshot must agree with: whatever makes a worker prune or drop work."""
        stores: Any = self.incumbents.cliques, self.bounds, self.withdrawals
        return [record for store in stores for record in list(store.values())]

    def lasting(self) -> tuple[list[int], list[Record]]:
        """List the values and the records that hold in any later run.

        A fact may build on those before it, so none is listed beyond one that is missing.
        """
        values = np.trim_zeros(self.incumbents.values, "b").tolist()
        facts: dict[tuple[int, int], Fact] = {}
        for (pool, place), fact in sorted(self.facts.copy().items()):
            if place == 0 or (pool, place - 1) in facts:
                facts[pool, place] = fact
        results = [record for record in self.results() if not isinstance(record, Withdrawal)]
        covers = filter(None, [self.bulletins.get((Topic.BEST_COVER, 0))])
        return values, [*results, *facts.values(), *covers]


def pack_records(records: Iterable[Record]) -> Packed:
    """Write each record as its kind, its length and its fields, with a last list spread out."""
    parts: list[Any] = [[]]
    for record in records:
        *head, last = record
        tail = last if isinstance(last, list | np.ndarray) else [last]
        parts[-1] += [KINDS.index(type(record)), len(head) + len(tail), *head]
        if isinstance(tail, list):
            parts[-1] += tail
        else:
            parts += [tail, []]
    return join(np.asarray(part, dtype=np.int64) for part in parts)


def unpack_records(packed: Packed) -> Iterator[Record]:
    at = 0
    while at < len(packed):
        kind, fields = KINDS[packed[at]], packed[at + 2 : at + 2 + packed[at + 1]]
        at += 2 + len(fields)
        head = len(kind._fields) - 1
        tail = fields[head:].copy() if kind is Bulletin else fields[head:].tolist()
        yield kind(*fields[:head].tolist(), tail[0] if kind in (Bound, Withdrawal) else tail)
