"""Cover a conflict graph by cliques, and shrink the cover by iterated greedy."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from maxclique_core.bounds.clique_cover import greedy_cover
from maxclique_core.bounds.sparse_colouring import first_fit
from maxclique_mpi.graph import Graph


@dataclass(frozen=True)
class Cover:
    """The cliques are compressed rows. The duals on each vertex add up to its weight or more."""

    starts: NDArray[np.int64]
    members: NDArray[np.int32]
    duals: NDArray[np.int64]

    @classmethod
    def greedy(cls, conflicts: Graph, weights: NDArray[np.int64] | None) -> "Cover":
        return cls(*greedy_cover(conflicts.offsets, conflicts.neighbours, weights))

    @classmethod
    def from_numbers(cls, numbers: list[int]) -> "Cover":
        count = numbers[0]
        duals, starts, members = np.split(np.array(numbers[1:], np.int64), [count, 2 * count + 1])
        return cls(starts, members.astype(np.int32), duals)

    def numbers(self) -> list[int]:
        return [len(self.duals), *np.concatenate([self.duals, self.starts, self.members]).tolist()]

    @property
    def bound(self) -> int:
        return int(self.duals.sum())

    def owners(self) -> NDArray[np.int64]:
        """Return the clique of each entry of `members`."""
        return np.repeat(np.arange(len(self.duals)), np.diff(self.starts))


def regrouped(conflicts: Graph, cover: Cover, random: np.random.Generator) -> Iterator[Cover]:
    """Yield partitions into cliques, none larger than the last (Culberson's iterated greedy).

    First fit needs at most one new clique for each old one whose members come together.
    """
    clique_of = np.empty(conflicts.vertex_count, dtype=np.int64)
    clique_of[cover.members] = cover.owners()
    sizes = np.diff(cover.starts)
    for turn in count():
        cliques = np.arange(len(sizes))[::-1] if turn % 2 else random.permutation(len(sizes))
        if turn % 4 == 0:
            cliques = cliques[np.argsort(-sizes[cliques], kind="stable")]
        place = np.empty_like(cliques)
        place[cliques] = np.arange(len(cliques))
        order = np.argsort(place[clique_of]).astype(np.int32)
        clique_of = first_fit(conflicts.offsets, conflicts.neighbours, True, order).astype(np.int64)
        sizes = np.bincount(clique_of)
        members = np.argsort(clique_of).astype(np.int32)
        yield Cover(np.append(0, sizes.cumsum()), members, np.ones_like(sizes))
