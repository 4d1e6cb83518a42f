"""The relaxation says that a clique has at most one vertex of each independent set.

A solver's dual values are only a proposal: `packing.certify` turns any numbers at all into a valid
bound, in integers. The tree asks the same of RowAction and Simplex. It calls `step` until the
`values` are `solved` well enough to branch, and `separate` to add violated rows for some `rounds`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_core.engines import packing
from maxclique_mpi.model.problem import Reals

Mask = NDArray[np.bool_]
Numbers = NDArray[np.int64]


class Certificate(NamedTuple):
    """No clique among the candidates weighs more than `total` times 2 ** `exponent`.

    One with vertex v stays below the total by at least `reduced_costs[v]`.
    """

    total: int
    reduced_costs: Numbers
    exponent: int

    @property
    def bound(self) -> int:
        return _times_power_of_two(self.total, self.exponent)

    def margin_over(self, weight: int) -> int:
        """Return how much of the total may be lost before no clique reaches this weight."""
        return self.total + _times_power_of_two(-weight, -self.exponent)


def _times_power_of_two(value: int, exponent: int) -> int:
    return value << exponent if exponent >= 0 else value >> -exponent


class WarmStart(NamedTuple):
    """A node starts from an ancestor's programme, whose rows hold only below that ancestor."""

    rows: packing.Rows
    values: Reals
    clique_size: int

    @property
    def bytes(self) -> int:
        return 8 * (self.rows.entry_count + 3 * self.rows.count + len(self.values))


@dataclass
class OpenNode:
    clique: list[int]
    candidates: Mask  # Nodes share it, so it is never changed in place.
    bound: int
    estimate: float  # This is the bound before rounding, which only steers.
    start: WarmStart | None = None  # A node that is donated or saved does without.

    def tighten(self, certificate: Certificate, weight: int, incumbent: int, fix: bool) -> None:
        """Lower the bound, and drop the candidates that no better clique has."""
        self.bound = min(self.bound, weight + certificate.bound)
        if fix and self.bound > incumbent:
            margin = certificate.margin_over(incumbent + 1 - weight)
            self.candidates = self.candidates & (certificate.reduced_costs <= min(margin, 2**62))
