"""This Search walks the pivot tree, which counts cliques and finds the maximal ones.

Between slices the compiled tree holds nothing, so all sharing is done on packed subproblems.
"""

from __future__ import annotations

import importlib
import math
import time
from collections import Counter
from typing import TYPE_CHECKING

import numpy as np

from maxclique_core.bits.cpu import supported_instruction_sets
from maxclique_core.search.subproblem_header import (
    CLIQUE_SIZE,
    HEADER,
    KIND,
    NODE,
    ROOTS,
    SUBTREE_WEIGHT,
    VERTEX_COUNT,
    WHOLE_WEIGHT,
)
from maxclique_mpi.memory import memory_limit
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import instruction_set
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.search.contract import UNLIMITED
from maxclique_mpi.search.queue import SubproblemQueue

if TYPE_CHECKING:
    from maxclique_core.listing.pivoting_baseline import PivotTree

# A chunk has at most so many subproblems, however small their subtree weights.
LARGEST_BATCH = 64
# The tallies of each vertex are copied several times on their way to the root.
VERTEX_TALLY_COPIES = 8


def _new_tree(problem: Problem, cutoffs: Packed) -> PivotTree:
    has_avx2 = "avx2" in supported_instruction_sets()  # The checked build lacks it.
    build = "baseline" if instruction_set() == "baseline" or not has_avx2 else "avx2"
    module = importlib.import_module(f"maxclique_core.listing.pivoting_{build}")
    goal = problem.goal
    vertex_bytes = memory_limit() // VERTEX_TALLY_COPIES if goal.per_vertex else 0
    return module.PivotTree(
        problem, cutoffs, goal.maximal, goal.wants_cliques, goal.max_size, vertex_bytes
    )


def halves(subproblem: Packed) -> list[Packed]:
    """Alternate its roots or branches, which makes even halves. One with just one stays whole."""
    if subproblem[KIND] == NODE:
        return [subproblem]
    first, second = subproblem.copy(), subproblem.copy()
    if subproblem[KIND] == ROOTS:
        start, stop, step = subproblem[HEADER:].tolist()
        count = len(range(start, stop, step))
        first[HEADER:], second[HEADER:] = (start, stop, 2 * step), (start + step, stop, 2 * step)
    else:
        live = subproblems.branch_bounds(subproblem).nonzero()[0]
        count = len(live)
        subproblems.branch_bounds(first)[live[1::2]] = 0
        subproblems.branch_bounds(second)[live[::2]] = 0
    if count < 2:
        return [subproblem]
    second[SUBTREE_WEIGHT] = int(subproblem[SUBTREE_WEIGHT]) * (count // 2) // count
    first[SUBTREE_WEIGHT] -= second[SUBTREE_WEIGHT]
    return [first, second]


class PivotSearch(SubproblemQueue):
    def __init__(self, problem: Problem, cutoffs: Packed) -> None:
        super().__init__()
        self._tree = _new_tree(problem, cutoffs)
        self._lower = self._upper = self._depth = 0  # `set_spawning` explains these.
        self._above, self._done = -1, 0
        self._tallies: Counter[tuple[int, ...]] = Counter()

    @property
    def weight_done(self) -> float:
        return self._done / WHOLE_WEIGHT

    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None:
        """Hand out the nodes with `lower` to `upper` - 1 candidates, at least `depth` clique
        vertices, and a parent with more than `above` candidates."""
        self._lower, self._upper, self._depth, self._above = lower, upper, depth, above

    def run(self, nodes: int, seconds: float = 1e9, weight: float = math.inf) -> None:
        if self.queue and self._upper and self._above >= 0:
            self._hand_out_child(nodes, seconds)
            return
        node_limit, deadline = self.nodes + nodes, time.monotonic() + seconds
        bounded = self._lower > 0 or self._upper < UNLIMITED or self._depth > 0
        chunk = wanted = max(weight * WHOLE_WEIGHT, 1)
        while self.queue and wanted > 0 and len(self.spawned) < LARGEST_BATCH:
            subproblem = self.take_first()
            own = int(subproblem[SUBTREE_WEIGHT])
            small = subproblem[KIND] != ROOTS and subproblem[VERTEX_COUNT] < self._lower
            if small or not self._upper:
                if self._walk(subproblem, node_limit - self.nodes, deadline - time.monotonic()):
                    return
            elif (not bounded or self._fits(subproblem)) and own <= 2 * chunk:
                self._spawn(subproblem)
                wanted -= own
            elif not bounded and len(pieces := halves(subproblem)) > 1:
                self.put_first(subproblems.join(pieces))
            else:
                self._walk(subproblem, 0, seconds)
            if self.nodes >= node_limit or time.monotonic() >= deadline:
                return

    def _walk(self, subproblem: Packed, nodes: int, seconds: float) -> bool:
        """Put back what is left of it, and tell whether the slice is over."""
        try:
            _, unfinished, paused = self._tree.walk(subproblem, nodes, seconds)
        except MemoryError:
            self.put_first(subproblem)  # It is not done, so the search must not look idle.
            raise
        self.put_first(unfinished)
        self._done += int(subproblem[SUBTREE_WEIGHT]) - self._tree.subtree_weight(unfinished)
        self.nodes = self._tree.nodes
        return paused

    def _fits(self, subproblem: Packed) -> bool:
        deep = subproblem[CLIQUE_SIZE] >= self._depth
        return bool(subproblem[KIND] == NODE and subproblem[VERTEX_COUNT] < self._upper and deep)

    def _spawn(self, subproblem: Packed) -> None:
        self.spawned.append(subproblem)
        self._done += int(subproblem[SUBTREE_WEIGHT])

    def _hand_out_child(self, nodes: int, seconds: float) -> None:
        """Open a large subproblem and hand out its next child, or solve a small one."""
        subproblem, waiting = self.take_first(), len(self.queue)
        large = subproblem[KIND] == ROOTS or subproblem[VERTEX_COUNT] > self._above
        self._walk(subproblem, 0 if large else nodes, seconds)
        if large and len(self.queue) > waiting and self._fits(self.queue[0]):
            self._spawn(self.take_first())

    def take_cliques(self) -> Packed:
        return self._tree.take_cliques()

    def tallies(self) -> Packed:
        """Return all leaves so far, as rows of slot, held vertices, pivots and their number, and
        those of each vertex, if they are wanted."""
        for *key, leaves in self._tree.take_tallies().reshape(-1, 4).tolist():
            self._tallies[tuple(key)] += leaves
        rows = [(*key, leaves) for key, leaves in self._tallies.items()]
        return np.append(np.array(rows, dtype=np.int64), self._tree.vertex_tallies())

    def split(self) -> Packed:
        """Halve the largest subproblem, then donate every other one by size."""
        if not self.queue:
            return NOTHING
        pieces = list(subproblems.each(self.take_last(len(self.queue))))
        largest = max(range(len(pieces)), key=lambda index: (pieces[index][SUBTREE_WEIGHT], index))
        pieces[largest : largest + 1] = halves(pieces[largest])
        by_size = sorted(range(len(pieces)), key=lambda index: -pieces[index][SUBTREE_WEIGHT])
        kept, donated = ([pieces[i] for i in sorted(by_size[start::2])] for start in (0, 1))
        self.add(subproblems.join(kept))
        return subproblems.join(donated)
