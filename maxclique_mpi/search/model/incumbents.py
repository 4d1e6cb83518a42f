"""The incumbents and proved bounds that one process knows of."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from maxclique_mpi.search.model.subproblems import Packed

#: (slot, value, clique). Without a clique the value is a preset; and with the slot's bitwise
#: complement it is an upper bound. Messages, reports and checkpoints all carry these.
Entry = tuple[int, int, list[int]]

CLOSED = 2**62  # a cutoff that no bound exceeds


class Incumbents:
    """A value to beat for each slot, shared by a process's threads. Values rise and bounds fall.

    The searches read `cutoffs` directly: the values, or CLOSED once a proved bound meets one. A
    clique is stored before its value is raised, so whoever has pruned with a value can also
    produce its witness.
    """

    def __init__(self, slot_count: int) -> None:
        self.values = np.zeros(slot_count, dtype=np.int64)
        self.cutoffs = self.values.copy()
        self.cliques: dict[int, tuple[int, list[int]]] = {}
        self.bounds: dict[int, int] = {}
        #: Every improvement so far, by its entry's slot; each peer passes on what it has not seen.
        self.history: list[int] = []
        self._lock = threading.Lock()

    def offer(self, slot: int, value: int, clique: list[int]) -> None:
        """Take an entry if it is an improvement."""
        with self._lock:
            if slot < 0:
                self._lower_bound(~slot, value)
                return
            if clique and value > self.cliques.get(slot, (0,))[0]:
                self.cliques[slot] = value, clique
                self.history.append(slot)
            if value > self.values[slot]:
                self.values[slot] = value
                self._set_cutoff(slot)

    def offer_all(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            self.offer(*entry)

    def offer_bound(self, slot: int, bound: int) -> None:
        self.offer(~slot, bound, [])

    def _lower_bound(self, slot: int, bound: int) -> None:
        if bound < self.bounds.get(slot, CLOSED):
            self.bounds[slot] = bound
            self.history.append(~slot)
            self._set_cutoff(slot)

    def _set_cutoff(self, slot: int) -> None:
        value = self.values[slot]
        self.cutoffs[slot] = CLOSED if self.bounds.get(slot, CLOSED) <= value else value

    def raise_to(self, values: Sequence[int] | Packed, first_slot: int = 0) -> None:
        with self._lock:
            if len(values):
                own = self.values[first_slot : first_slot + len(values)]
                np.maximum(own, values, out=own)
            np.maximum(self.cutoffs, self.values, out=self.cutoffs)
            for slot in self.bounds:
                self._set_cutoff(slot)

    def entry(self, slot: int) -> Entry:
        """The latest for a slot of `history`."""
        return (slot, self.bounds[~slot], []) if slot < 0 else (slot, *self.cliques[slot])

    def witnessed(self) -> list[Entry]:
        with self._lock:
            return [(slot, value, clique) for slot, (value, clique) in self.cliques.items()]

    def proved(self) -> list[Entry]:
        with self._lock:
            return [(~slot, bound, []) for slot, bound in self.bounds.items()]

    def contents(self) -> list[Entry]:
        """Everything, as the offers that rebuild it."""
        bare: list[Entry] = [(slot, value, []) for slot, value in enumerate(self.values.tolist())]
        return bare + self.witnessed() + self.proved()


def pack_entries(entries: list[Entry]) -> Packed:
    numbers = []
    for slot, value, clique in entries:
        numbers += [slot, value, len(clique), *clique]
    return np.array(numbers, dtype=np.int64)


def unpack_entries(packed: Packed) -> Iterator[Entry]:
    numbers, at = packed.tolist(), 0
    while at < len(numbers):
        slot, value, size = numbers[at : at + 3]
        yield slot, value, numbers[at + 3 : at + 3 + size]
        at += 3 + size
