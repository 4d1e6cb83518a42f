"""A frontier is one engine's open subproblems for one part. Messages and checkpoints number it."""

from __future__ import annotations

from typing import NamedTuple

#: The only frontier of a run without a portfolio: a listing, or a published algorithm.
WHOLE = 0
MOST_ENGINES = 32


class Frontier(NamedTuple):
    part: int
    engine: int  # its row in the table
    #: It searches above a cutoff that is higher than the incumbent, only to lower the bound.
    descends: bool = False

    @property
    def number(self) -> int:
        return 1 + 2 * (MOST_ENGINES * self.part + self.engine) + self.descends

    @classmethod
    def numbered(cls, number: int) -> Frontier:
        rest, descends = divmod(number - 1, 2)
        return cls(*divmod(rest, MOST_ENGINES), bool(descends))
