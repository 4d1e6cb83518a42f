"""A node pool is one engine's open subproblems for one co-component."""

from __future__ import annotations

from typing import NamedTuple

from maxclique_mpi.model.subproblems import NOTHING, Packed

MOST_ENGINES = 32


class NodePool(NamedTuple):
    """Messages know a node pool by its number, which is never 0."""

    component: int
    engine: int  # This is its row in the table of engines.
    #: A probing pool searches above a cutoff that is higher than the incumbent, to lower the bound.
    probing: bool = False

    @property
    def number(self) -> int:
        return 1 + 2 * (MOST_ENGINES * self.component + self.engine) + self.probing

    @classmethod
    def numbered(cls, number: int) -> NodePool:
        rest, probing = divmod(number - 1, 2)
        return cls(*divmod(rest, MOST_ENGINES), bool(probing))


class Mark(NamedTuple):
    """A node pool had come so far at one time."""

    spent: float  # The time is in core-seconds.
    done: float  # This is a fraction of its tree.
    bound: int  # The pool proved this itself.


class PoolState(NamedTuple):
    """This is all of a node pool's remaining work, as presolve or a snapshot left it."""

    subproblems: Packed = NOTHING
    phase: int = 0
    marks: tuple[Mark, ...] = ()
