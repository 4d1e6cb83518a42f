"""The best cliques that a process knows of, and the values that the searches have to beat."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from maxclique_mpi.model.subproblems import Packed

CLOSED = 2**62  # No bound exceeds this cutoff.

#: A search reports a clique as the fields of a `Clique`.
Find = tuple[int, int, list[int]]


class Clique(NamedTuple):
    slot: int
    value: int
    vertices: list[int]


class Incumbents:
    """Each slot has a value to beat, which only rises. A process's threads share these.

    The searches read `cutoffs` directly. A slot's cutoff is its value, or CLOSED once a proved
    bound meets that. A clique is stored before its value is raised, so whoever has pruned with a
    value can also produce its witness.
    """

    def __init__(self, slot_count: int, announce: Callable[[int], None] = lambda slot: None):
        self.values = np.zeros(slot_count, dtype=np.int64)
        self.cutoffs = self.values.copy()
        self.cliques: dict[int, Clique] = {}
        self.ceilings = np.full(slot_count, CLOSED)  # These bounds were proved.
        self._announce, self._lock = announce, threading.Lock()

    def offer(self, slot: int, value: int, vertices: list[int]) -> None:
        """Take a clique if it is the slot's best."""
        with self._lock:
            if value > (self.cliques[slot].value if slot in self.cliques else 0):
                self.cliques[slot] = Clique(slot, value, vertices)
                self.values[slot] = max(value, self.values[slot])
                self._set_cutoffs(slice(slot, slot + 1))
                self._announce(slot)

    def raise_to(self, values: Sequence[int] | Packed, first_slot: int = 0) -> None:
        """Preset values to beat, for which there need be no clique."""
        if len(values):
            slots = slice(first_slot, first_slot + len(values))
            with self._lock:
                np.maximum(self.values[slots], values, out=self.values[slots])
                self._set_cutoffs(slots)

    def close_at(self, slot: int, bound: int) -> None:
        """End the slot's searches as soon as its value reaches a proved bound."""
        with self._lock:
            self.ceilings[slot] = bound
            self._set_cutoffs(slice(slot, slot + 1))

    def is_closed(self, slot: int) -> bool:
        return bool(self.cutoffs[slot] == CLOSED)

    def _set_cutoffs(self, slots: slice) -> None:
        values = self.values[slots]
        self.cutoffs[slots] = np.where(self.ceilings[slots] <= values, CLOSED, values)
