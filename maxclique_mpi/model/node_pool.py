"""A node pool is one engine's open subproblems for one co-component. Messages and checkpoints number it."""

from __future__ import annotations

from typing import NamedTuple

#: The only node pool of a run without a portfolio: a listing, or a published algorithm.
WHOLE = 0
MOST_ENGINES = 32


class NodePool(NamedTuple):
    component: int
    engine: int  # its row in the table
    #: It searches above a cutoff that is higher than the incumbent, only to lower the bound.
    probing: bool = False

    @property
    def number(self) -> int:
        return 1 + 2 * (MOST_ENGINES * self.component + self.engine) + self.probing

    @classmethod
    def numbered(cls, number: int) -> NodePool:
        rest, probing = divmod(number - 1, 2)
        return cls(*divmod(rest, MOST_ENGINES), bool(probing))
