"""The pivot tree as a Search: it counts cliques without visiting them, and finds the maximal ones.

Between slices the compiled tree holds nothing, so all sharing is done on packed subproblems.
"""

from __future__ import annotations

import importlib
import math
import time
from collections import Counter, deque
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from maxclique_core.search.subproblem_header import (
    CLIQUE_SIZE,
    HEADER,
    KIND,
    LENGTH,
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

if TYPE_CHECKING:
    from maxclique_core.listing.pivoting_baseline import PivotTree

# Subproblems in one batch at most, however small their shares.
LARGEST_BATCH = 64
# The tallies of each vertex are copied several times on their way to the root.
VERTEX_TALLY_COPIES = 8


class Spawning(NamedTuple):
    """Nodes with `lower` to `upper` - 1 candidates, at least `depth` clique vertices, and a parent
    with more than `above` candidates are handed out."""

    lower: int
    upper: int
    depth: int
    above: int

    def fits(self, subproblem: Packed) -> bool:
        deep = subproblem[CLIQUE_SIZE] >= self.depth
        return bool(subproblem[KIND] == NODE and subproblem[VERTEX_COUNT] < self.upper and deep)


def _new_tree(problem: Problem, cutoffs: Packed) -> PivotTree:
    build = "baseline" if instruction_set() == "baseline" else "avx2"
    module = importlib.import_module(f"maxclique_core.listing.pivoting_{build}")
    goal = problem.goal
    vertex_bytes = memory_limit() // VERTEX_TALLY_COPIES if goal.per_vertex else 0
    tree: PivotTree = module.PivotTree(
        problem, cutoffs, goal.maximal, goal.wants_cliques, goal.max_size, vertex_bytes
    )
    return tree


def halves(subproblem: Packed) -> list[Packed]:
    """Alternate roots or branches, which makes even halves; or the whole, if it has just one."""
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


class PivotSearch:
    def __init__(self, problem: Problem, cutoffs: Packed) -> None:
        self._tree = _new_tree(problem, cutoffs)
        self._open: deque[Packed] = deque()  # runs of subproblems, none empty, in search order
        self._spawned: list[Packed] = []
        self._spawning: Spawning | None = None
        self._ahead = self._done = 0  # shares
        self._tallies: Counter[tuple[int, ...]] = Counter()

    @property
    def nodes(self) -> int:
        return self._tree.nodes

    @property
    def idle(self) -> bool:
        return not self._open

    @property
    def weight_ahead(self) -> float:
        return self._ahead / WHOLE_WEIGHT

    @property
    def weight_done(self) -> float:
        return self._done / WHOLE_WEIGHT

    def add(self, packed: Packed) -> None:
        if len(packed):
            self._open.append(packed)
            self._ahead += self._tree.subtree_weight(packed)

    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None:
        self._spawning = Spawning(lower, upper, depth, above)

    def run(self, nodes: int, seconds: float = 1e9, share: float = math.inf) -> None:
        if not self._open:
            return
        if self._spawning is None or self._spawning.upper == 0:
            self._walk(nodes, seconds)
        elif self._spawning.above >= 0:
            self._hand_out_child(self._spawning, nodes, seconds)
        else:
            self._hand_out(self._spawning, nodes, seconds, share * WHOLE_WEIGHT)

    def _walk(self, nodes: int, seconds: float) -> None:
        node_limit, deadline = self.nodes + nodes, time.monotonic() + seconds
        while self._walk_run(self._open.popleft(), nodes, seconds) and self._open:
            nodes, seconds = node_limit - self.nodes, deadline - time.monotonic()

    def _walk_run(self, run: Packed, nodes: int, seconds: float) -> bool:
        """Returns whether the slice can go on."""
        taken, unfinished, paused = self._tree.walk(run, nodes, seconds)
        self._put_back(unfinished, run[taken:])
        done = self._tree.subtree_weight(run[:taken]) - self._tree.subtree_weight(unfinished)
        self._ahead, self._done = self._ahead - done, self._done + done
        return not paused

    def _put_back(self, *runs: Packed) -> None:
        self._open.extendleft(run for run in reversed(runs) if len(run))

    def _pop(self) -> Packed:
        run = self._open.popleft()
        self._put_back(run[run[LENGTH] :])
        return run[: run[LENGTH]]

    def _spawn(self, packed: Packed) -> None:
        share = self._tree.subtree_weight(packed)
        self._spawned.append(packed)
        self._ahead, self._done = self._ahead - share, self._done + share

    def _hand_out_child(self, spawning: Spawning, nodes: int, seconds: float) -> None:
        """Open a large subproblem and hand out its next child, or solve a small one."""
        subproblem = self._pop()
        waiting = len(self._open)
        if subproblem[KIND] != ROOTS and subproblem[VERTEX_COUNT] <= spawning.above:
            self._walk_run(subproblem, nodes, seconds)
            return
        self._walk_run(subproblem, 0, seconds)
        if len(self._open) > waiting and spawning.fits(self._open[0]):
            self._spawn(self._pop())

    def _hand_out(self, spawning: Spawning, nodes: int, seconds: float, wanted: float) -> None:
        """Take subproblems apart until they fit the spawn bounds and the share that is wanted."""
        lower, upper, depth, _ = spawning
        bounded = lower > 0 or upper < UNLIMITED or depth > 0
        node_limit, deadline = self.nodes + nodes, time.monotonic() + seconds
        batch = wanted = max(wanted, 1)
        while self._open and wanted > 0 and len(self._spawned) < LARGEST_BATCH:
            subproblem = self._pop()
            kind, size, share = (
                subproblem[KIND],
                subproblem[VERTEX_COUNT],
                int(subproblem[SUBTREE_WEIGHT]),
            )
            if kind != ROOTS and size < lower:
                if not self._walk_run(subproblem, node_limit - self.nodes, seconds):
                    return
            elif (not bounded or spawning.fits(subproblem)) and share <= 2 * batch:
                self._spawn(subproblem)
                wanted -= share
            elif not bounded and len(pieces := halves(subproblem)) > 1:
                self._put_back(*pieces)
            else:
                self._walk_run(subproblem, 0, seconds)
            if self.nodes >= node_limit or time.monotonic() >= deadline:
                return

    def take_spawned(self) -> Packed:
        spawned, self._spawned = self._spawned, []
        return subproblems.join(spawned)

    def take_cliques(self) -> Packed:
        return self._tree.take_cliques()

    def tallies(self) -> Packed:
        """All leaves so far, as rows of slot, held vertices, pivots and their number; and those
        of each vertex, if they are wanted."""
        for *key, leaves in self._tree.take_tallies().reshape(-1, 4).tolist():
            self._tallies[tuple(key)] += leaves
        rows = [(*key, leaves) for key, leaves in self._tallies.items()]
        return np.append(np.array(rows, dtype=np.int64), self._tree.vertex_tallies())

    def split(self) -> Packed:
        """Halve the largest subproblem, then give away every other one by size."""
        if not self._open:
            return NOTHING
        pieces = [piece for run in self._open for piece in subproblems.each(run)]
        shares = [int(piece[SUBTREE_WEIGHT]) for piece in pieces]
        largest = max(range(len(pieces)), key=lambda index: (shares[index], index))
        pieces[largest : largest + 1] = halves(pieces[largest])
        by_size = sorted(range(len(pieces)), key=lambda index: -pieces[index][SUBTREE_WEIGHT])
        kept, given = ([pieces[i] for i in sorted(by_size[start::2])] for start in (0, 1))
        self._open, self._ahead = deque(), 0
        self.add(subproblems.join(kept))
        return subproblems.join(given)

    def open_subproblems(self) -> Packed:
        return subproblems.join([*self._spawned, *self._open])

    def abandon(self) -> Packed:
        packed = self.open_subproblems()
        self._open, self._spawned, self._ahead = deque(), [], 0
        return packed
