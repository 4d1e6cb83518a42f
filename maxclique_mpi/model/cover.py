"""A cover has cliques of conflicts, of which an independent set meets each at most once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import NOTHING, Packed


class Cover(NamedTuple):
    """The cliques are compressed rows, and each has a dual value. Those values, and what they leave
    of the vertices' weights, add up to a bound."""

    starts: Packed
    members: Vertices
    duals: NDArray[Any]

    @classmethod
    def from_numbers(cls, numbers: ArrayLike) -> Cover:
        packed = np.asarray(numbers, np.int64)
        duals, starts, members = np.split(packed[1:], [packed[0], 2 * packed[0] + 1])
        return cls(starts, members.astype(np.int32), duals)

    def packed(self) -> Packed:
        return np.concatenate([[len(self.duals)], self.duals, self.starts, self.members])

    @classmethod
    def joined(cls, covers: Sequence[Cover]) -> Cover:
        starts = np.concatenate([[0], *(np.diff(cover.starts) for cover in covers)]).cumsum()
        members = np.concatenate([NOTHING, *(cover.members for cover in covers)], dtype=np.int32)
        return cls(starts, members, np.concatenate([NOTHING, *(cover.duals for cover in covers)]))

    def only(self, cliques: NDArray[Any]) -> Cover:
        """Take the cliques of a mask, or of a list in its order."""
        lengths = self.starts[1:][cliques] - self.starts[:-1][cliques]
        starts = np.append(0, lengths.cumsum())
        entries = np.arange(starts[-1]) + (self.starts[:-1][cliques] - starts[:-1]).repeat(lengths)
        return Cover(starts, self.members[entries], self.duals[cliques])

    @property
    def firsts(self) -> Vertices:
        return self.members[self.starts[:-1]]

    def renamed(self, names: NDArray[np.integer]) -> Cover:
        return self._replace(members=names.astype(np.int32)[self.members])

    def residuals(self, weights: NDArray[Any]) -> NDArray[Any]:
        """Return each vertex's weight, less the dual values of its cliques."""
        from maxclique_core.bounds.clique_lp import subtract

        subtract(*self, left := weights.copy())
        return left

    @property
    def total(self) -> int:
        return int(self.duals.sum())

    def owners(self) -> Packed:
        """Return the clique of each entry of `members`."""
        return np.repeat(np.arange(len(self.duals)), np.diff(self.starts))
