"""Branch and cut on the fractional cover bound, best bound first.

The linear programme only steers. Every vertex that is dropped and every node that is closed is so
by a certificate in integers.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from maxclique_mpi.search.engines.branch_and_cut.programme import (
    Certificate,
    CoverProgramme,
    Mask,
    Numbers,
)
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.matrices import as_booleans
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Matrix
from maxclique_mpi.search.partition_kernel import partition_kernel

# A set is added if the fractional clique exceeds 1 on it by this much; weaker ones only cost time.
VIOLATION = 0.02
# Below the root, branching gains more than further rounds of new sets do.
NODE_ROUNDS = 2
# At the root they end when the last so many have closed less than this share of the gap.
ROOT_WINDOW, ROOT_GAIN = 12, 0.01
# Slack sets are dropped when there are more than so many a vertex. No set is added to a programme
# with so many entries, which keeps a step short and bounds the memory.
SETS_PER_VERTEX = 2
MOST_ENTRIES = 300_000
# Beyond so many open nodes the search goes depth first, which needs no more memory.
MOST_NODES = 20_000
# A solve that stalls is given up after so many steps; its prices are a bound all the same.
MOST_STEPS = 200
# Growing a set costs a few passes over the matrix. A step grows sets for so many words of it.
WORDS_PER_STEP = 1 << 20


@dataclass
class _Node:
    clique: list[int]
    candidates: Mask  # never changed in place
    bound: int
    share: float = 1.0  # of the whole tree, at a guess


class _Relaxation:
    """Bounds the nodes of one graph, adding the independent sets that its solutions violate."""

    def __init__(self, conflicts: Matrix, weights: Numbers) -> None:
        self.programme = CoverProgramme(weights)
        self.most_vertices = len(weights)  # of a clique
        self._grower = partition_kernel().ClassGrower(conflicts)
        self._seeds_per_step = max(1, WORDS_PER_STEP // conflicts.size)

    def step(self, node: _Node, incumbent: int) -> Certificate:
        """Lower the node's bound, and drop the candidates that no better clique has."""
        weight = int(self.programme.weights[node.clique].sum())
        room = self.most_vertices - len(node.clique)
        certificate = self.programme.step(node.candidates, room, incumbent - weight)
        node.bound = min(node.bound, weight + certificate.bound)
        if self.programme.solved and node.bound > incumbent:
            margin = certificate.margin_over(incumbent + 1 - weight)
            node.candidates = node.candidates & (certificate.surplus <= min(margin, 2**62))
        return certificate

    def separate(self) -> Generator[None, None, bool]:
        """Add violated sets, pausing now and then. Returns whether there were any."""
        programme, values = self.programme, self.programme.values
        seeds = np.argsort(-values, kind="stable")[: np.count_nonzero(values)].tolist()
        sets, entries = [], 0
        for tried, members in enumerate(self._grower.heavier_than(1 + VIOLATION, values, seeds), 1):
            if members:
                sets.append(members)
                entries += len(members)
            if entries > MOST_ENTRIES:
                break
            if tried % self._seeds_per_step == 0:
                yield
        crowded = len(programme.sets) > SETS_PER_VERTEX * len(values)
        if sets and (crowded or programme.entries > MOST_ENTRIES):
            programme.drop_slack_sets()
        if not sets or programme.entries > MOST_ENTRIES:
            return False
        programme.add(sets)
        return True


class BranchAndCut:
    """`steps` yields after each short piece of work, with any better clique that it found."""

    def __init__(self, part: Part) -> None:
        self._part = part
        self._conflicts = kernel.complement_of(part.matrix)
        weights = part.weights
        self._weights = np.ones(part.size, dtype=np.int64) if weights is None else weights
        self._relaxation = _Relaxation(self._conflicts, self._weights)
        self._clique_in_order = partition_kernel().clique_in_order
        self._best = 0
        self.share_done = 0.0
        self._heap: list[tuple[int, int, _Node]] = []
        self._newest_first = itertools.count(0, -1)
        self._stack = [_Node([], np.ones(part.size, dtype=bool), part.bound)]

    @property
    def _incumbent(self) -> int:
        return max(self._best, self._part.incumbent)

    @property
    def bound(self) -> int:
        open_nodes = self._stack + [node for _, _, node in self._heap[:1]]
        return max([self._incumbent, *(node.bound for node in open_nodes)])

    def steps(self) -> Iterator[list[int] | None]:
        root = self._stack[0]
        yield from self._tighten(root, None)
        if self._part.weights is not None and root.bound > self._incumbent:
            yield from self._limit_vertices(root)
        while self.bound > self._incumbent:
            if not self._stack:
                self._stack.append(heapq.heappop(self._heap)[2])
            yield from self._tighten(self._stack[-1], NODE_ROUNDS)
            self._branch(self._stack.pop())

    def _limit_vertices(self, root: _Node) -> Iterator[list[int] | None]:
        """Bound the size of a better clique too. Rounding that down cuts where no set does."""
        counting = _Relaxation(self._conflicts, np.ones_like(self._weights))
        counting.programme.add(self._relaxation.programme.sets[1:])
        count = _Node([], root.candidates, self._part.size)
        for _ in range(MOST_STEPS):
            counting.step(count, -1)
            yield None
            if counting.programme.solved and not (yield from counting.separate()):
                break
        self._relaxation.most_vertices = count.bound

    def _tighten(self, node: _Node, rounds: int | None) -> Iterator[list[int] | None]:
        """Solve, and add violated sets for so many rounds, or for as long as that pays."""
        relaxation = self._relaxation
        totals: list[float] = []
        while node.bound > self._incumbent:
            for _ in range(MOST_STEPS):
                certificate = relaxation.step(node, self._incumbent)
                yield self._rounded(node, certificate)
                if relaxation.programme.solved or node.bound <= self._incumbent:
                    break
            totals.append(certificate.total * 2.0**certificate.exponent - self._incumbent)
            enough = _tails_off(totals) if rounds is None else len(totals) > rounds
            if enough or node.bound <= self._incumbent or not (yield from relaxation.separate()):
                return

    def _rounded(self, node: _Node, certificate: Certificate) -> list[int] | None:
        """The clique nearest the programme's solution, if it is the best so far."""
        order = np.lexsort((certificate.surplus, -self._relaxation.programme.values))
        order = order[node.candidates[order]].astype(np.int32)
        clique = node.clique + self._clique_in_order(self._conflicts, order)
        if (value := self._part.value_of(clique)) <= self._incumbent:
            return None
        self._best = value
        return clique

    def _branch(self, node: _Node) -> None:
        """Dive into the child that takes a vertex; the one without it waits."""
        full = len(node.clique) >= self._relaxation.most_vertices
        if node.bound <= self._incumbent or full or not node.candidates.any():
            self.share_done += node.share
            return
        vertex = self._branching_vertex(node.candidates)
        without = node.candidates.copy()
        without[vertex] = False
        waiting = _Node(node.clique, without, node.bound, node.share / 2)
        if len(self._heap) < MOST_NODES:
            heapq.heappush(self._heap, (-node.bound, next(self._newest_first), waiting))
        else:
            self._stack.append(waiting)
        compatible = node.candidates & as_booleans(self._part.matrix[vertex], len(without))
        self._stack.append(_Node([*node.clique, vertex], compatible, node.bound, node.share / 2))

    def _branching_vertex(self, candidates: Mask) -> int:
        """The most fractional one, weighed by how much of the solution conflicts with it."""
        values = self._relaxation.programme.values * candidates
        support = np.flatnonzero(values)
        if not len(support):
            return int(candidates.argmax())
        values = values[support]
        conflicts = as_booleans(self._conflicts[support], len(candidates))[:, support]
        against = np.einsum("ij,j->i", conflicts, values * self._weights[support])
        return int(support[np.argmax(values * (1 - values) * against + 1e-9 * against)])


def _tails_off(gaps: list[float]) -> bool:
    return len(gaps) > ROOT_WINDOW and gaps[-1 - ROOT_WINDOW] - gaps[-1] <= ROOT_GAIN * gaps[-1]
