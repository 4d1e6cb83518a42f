"""The cells of a table without titles may leave only one pair of columns as the ends.

A list of edges has no loops and seldom repeats a row, and its two sides draw on one set of
vertices. Another pair of columns is a rival unless it plainly lacks what the chosen pair has.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.formats import tuning


def share_values(first: NDArray[np.int64], second: NDArray[np.int64]) -> bool:
    return _Pair(first, second).shared > 0


class _Pair:
    """Two columns are read as edges here. An empty cell is -1."""

    def __init__(self, tails: NDArray[np.int64], heads: NDArray[np.int64]) -> None:
        self.tails, self.heads, self.rows = tails, heads, len(tails)
        self.size = int(max(tails.max(initial=0), heads.max(initial=0))) + 2
        left, right = (np.bincount(side + 1, minlength=self.size)[1:] for side in (tails, heads))
        self.distinct = int(np.count_nonzero(left)), int(np.count_nonzero(right))
        self.shared = int(np.count_nonzero(left * right))
        self.loops = int(np.count_nonzero((tails == heads) & (tails >= 0)))
        #: There would be this many loops if the columns had nothing to do with each other.
        self.chance_loops = float(left @ right) / max(1, self.rows)

    @cached_property
    def repeats(self) -> int:
        keys = np.sort(self.tails * self.size + self.heads)
        return int(np.count_nonzero(keys[1:] == keys[:-1]))

    @property
    def avoids_loops(self) -> bool:
        return 4 * self.loops <= self.chance_loops - tuning.TELLING_LOOPS


def _is_beaten(rival: _Pair, chosen: _Pair, are_names: bool) -> bool:
    if chosen.avoids_loops:
        has_loops = 4 * rival.loops > rival.chance_loops
        if not rival.avoids_loops and (has_loops or 4 * rival.chance_loops <= chosen.chance_loops):
            return True
    if chosen.loops or not chosen.shared:
        return False
    if 3 * rival.loops > max(3, rival.rows):  # it may name the winner of each match
        return True
    if are_names and not rival.shared:
        return rival.repeats > 0 or min(chosen.shared, *rival.distinct) >= tuning.MANY_NAMES
    return 4 * rival.repeats >= rival.rows and not chosen.repeats


def is_only_pair(
    ids: Mapping[int, NDArray[np.int64]],
    are_names: Mapping[int, bool],
    ends: tuple[int, int],
    clocks: Sequence[int],
) -> bool:
    """`ids` holds the columns that could be vertices; `clocks` are those that look like times."""
    chosen = _Pair(ids[ends[0]], ids[ends[1]])
    # A copy of an end gives no other graph.
    columns = [c for c in ids if c in ends or not any(np.array_equal(ids[c], ids[e]) for e in ends)]
    for first, second in combinations(columns, 2):
        if (first, second) != ends:
            rival = _Pair(ids[first], ids[second])
            is_alike = are_names[first] == are_names[second] or rival.shared
            if {first, second} & {*clocks} and chosen.shared and not (chosen.loops or rival.shared):
                continue
            if is_alike and not _is_beaten(rival, chosen, are_names[ends[0]]):
                return False
    return True
