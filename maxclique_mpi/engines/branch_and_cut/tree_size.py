"""Guess how many nodes lie below a gap, by Le Bodic and Nemhauser's model of branching.

If a node's two branches lower the bound by a and b, the tree grows by a factor g for each unit of
gap, where g^-a + g^-b = 1. It only steers: no answer depends on it.
"""

from __future__ import annotations

import math

from maxclique_mpi.engines.branch_and_cut import tuning

LARGEST_EXPONENT = 60.0


class TreeSize:
    def __init__(self) -> None:
        self._falls, self._counts = [0.0, 0.0], [0, 0]

    def note(self, took_vertex: bool, fall: float) -> None:
        self._falls[took_vertex] += max(0.0, fall)
        self._counts[took_vertex] += 1

    def below(self, gaps: list[float]) -> list[float]:
        without, taking = self._falls
        if not without:
            return [math.exp(LARGEST_EXPONENT)] * len(gaps)
        one = without / self._counts[False]
        other = (taking + tuning.FIRST_GUESS * one) / (self._counts[True] + 1)
        rate = math.log(2) / max(one, other)  # Newton's method rises from here to the root.
        for _ in range(6):
            terms = math.exp(-rate * one), math.exp(-rate * other)
            rate += (sum(terms) - 1) / (one * terms[0] + other * terms[1])
        return [math.exp(min(max(rate * gap, 0), LARGEST_EXPONENT)) for gap in gaps]
