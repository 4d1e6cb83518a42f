"""How many nodes lie below a gap, by Le Bodic and Nemhauser's model of branching.

If a node's two branches lower the bound by a and b, the tree grows by a factor g for each unit of
gap, where g^-a + g^-b = 1. It only steers: no answer depends on it.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

LARGEST_EXPONENT = 60.0
FIRST_GUESS = 4  # taking a vertex lowers the bound so many times more than dropping it


class TreeSize:
    def __init__(self) -> None:
        self._falls, self._counts = [0.0, 0.0], [0, 0]

    def note(self, took_vertex: bool, fall: float) -> None:
        self._falls[took_vertex] += max(0.0, fall)
        self._counts[took_vertex] += 1

    def below(self, gaps: NDArray[np.float64]) -> NDArray[np.float64]:
        without, taking = self._falls
        if not without:
            return np.full(len(gaps), math.exp(LARGEST_EXPONENT))
        one = without / self._counts[False]
        other = (taking + FIRST_GUESS * one) / (self._counts[True] + 1)
        rate = math.log(2) / max(one, other)  # too low, and Newton's method rises from there
        for _ in range(6):
            terms = math.exp(-rate * one), math.exp(-rate * other)
            rate += (sum(terms) - 1) / (one * terms[0] + other * terms[1])
        return np.exp(np.clip(rate * gaps, 0, LARGEST_EXPONENT))
