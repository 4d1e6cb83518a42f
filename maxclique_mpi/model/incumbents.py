"""The incumbents, proved bounds and facts that one process knows of."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from maxclique_mpi.model.subproblems import Packed

#: (slot, value, clique). Without a clique the value is a preset. With the slot's bitwise complement
#: it is an upper bound, and the list says who proved it. With a fact's key it is that fact's
#: version and numbers. Messages, reports and checkpoints all carry these.
Entry = tuple[int, int, list[int]]

CLOSED = 2**62  # a cutoff that no bound exceeds
FIRST_FACT = 2**32  # keys from here on are a node pool's number, and an index in the low half


def fact_key(pool: int, index: int) -> int:
    return pool * FIRST_FACT + index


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
        #: For each bound, the node pool that proved it, and then 1 if that was by its exhaustion.
        self.provers: dict[int, list[int]] = {}
        self.facts: dict[int, tuple[int, list[int]]] = {}
        #: Every improvement so far, by its entry's slot; each worker passes on what it has not seen.
        self.history: list[int] = []
        self._lock = threading.Lock()

    def offer(self, slot: int, value: int, clique: list[int]) -> None:
        """Take an entry if it is an improvement."""
        with self._lock:
            if slot < 0:
                self._lower_bound(~slot, value, clique)
                return
            if slot >= FIRST_FACT:
                if value > self.facts.get(slot, (0,))[0]:
                    self.facts[slot] = value, clique
                    self.history.append(slot)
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

    def offer_bound(self, slot: int, bound: int, *prover: int) -> None:
        self.offer(~slot, bound, list(prover))

    def is_closed(self, slot: int) -> bool:
        return bool(self.cutoffs[slot] == CLOSED)

    def _lower_bound(self, slot: int, bound: int, prover: list[int]) -> None:
        if bound < self.bounds.get(slot, CLOSED):
            self.provers[slot], self.bounds[slot] = prover, bound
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
        with self._lock:
            if slot < 0:
                return slot, self.bounds[~slot], self.provers[~slot]
            return slot, *(self.facts if slot >= FIRST_FACT else self.cliques)[slot]

    def witnessed(self) -> list[Entry]:
        with self._lock:
            return [(slot, value, clique) for slot, (value, clique) in self.cliques.items()]

    def proved(self) -> list[Entry]:
        with self._lock:
            return [(~slot, bound, self.provers[slot]) for slot, bound in self.bounds.items()]

    def learnt(self) -> list[Entry]:
        """A fact may build on those before it, so none is listed beyond one that is missing."""
        with self._lock:
            unbroken: dict[int, Entry] = {}
            for key in sorted(self.facts):
                if key % FIRST_FACT == 0 or key - 1 in unbroken:
                    unbroken[key] = key, *self.facts[key]
            return list(unbroken.values())

    def contents(self) -> list[Entry]:
        """Everything, as the offers that rebuild it."""
        slots = np.flatnonzero(self.values).tolist()
        bare: list[Entry] = [(slot, int(self.values[slot]), []) for slot in slots]
        return bare + self.witnessed() + self.proved() + self.learnt()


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
