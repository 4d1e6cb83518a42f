"""What the tree asks of a linear programme."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from maxclique_core.engines.packing import Rows
from maxclique_mpi.engines.branch_and_cut.programme import Certificate, Mask
from maxclique_mpi.model.problem import Reals

# A row is added if the solution exceeds its limit by this much; weaker ones only cost time.
VIOLATION = 0.02
# No row is added to a programme with so many entries, which keeps a step short and bounds the
# memory.
MOST_ENTRIES = 300_000


class WarmStart(NamedTuple):
    """An ancestor's programme. Its rows hold only below that ancestor."""

    rows: Rows
    values: Reals
    clique_size: int

    @property
    def bytes(self) -> int:
        return 8 * (self.rows.entry_count + 3 * self.rows.count + len(self.values))


@dataclass
class OpenNode:
    clique: list[int]
    candidates: Mask  # never changed in place
    bound: int
    estimate: float  # the bound before rounding; it only steers
    start: WarmStart | None = None  # a node that is given away or saved does without

    def tighten(self, certificate: Certificate, weight: int, incumbent: int, fix: bool) -> None:
        """Lower the bound, and drop the candidates that no better clique has."""
        self.bound = min(self.bound, weight + certificate.bound)
        if fix and self.bound > incumbent:
            margin = certificate.margin_over(incumbent + 1 - weight)
            self.candidates = self.candidates & (certificate.surplus <= min(margin, 2**62))


class Relaxation(Protocol):
    @property
    def values(self) -> Reals: ...

    @property
    def solved(self) -> bool:
        """Well enough to look for violated rows, or to branch."""

    def rounds(self, node: OpenNode) -> int:
        """Of new rows below the root, where branching soon gains more."""

    def step(self, node: OpenNode, incumbent: int) -> Certificate: ...

    def separate(self, node: OpenNode) -> Generator[None, None, bool]:
        """Add violated rows, pausing now and then. Returns whether there were any."""

    def is_overfull(self, node: OpenNode) -> bool:
        """Whether no better clique has as many vertices as its own."""

    def finish_root(self, root: OpenNode) -> Generator[None, None, None]: ...

    def numbers(self) -> list[int]:
        """The root's tight rows."""

    def adopt(self, numbers: list[int]) -> None: ...
