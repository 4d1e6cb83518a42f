"""A running job's nodes left, from descents through snapshots of its open subproblems."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.sampling import TreeSampler
from maxclique_mpi.system.deadline import Clock

FIRST_SNAPSHOT = 2.0  # seconds; a shorter run pays nothing
SNAPSHOT_GROWTH = 1.15  # of the time so far, between snapshots: they are dear on many ranks
# After T seconds the root has spent at most a sqrt(T) + b T on descents, and only so long at a
# time, since its workers wait meanwhile.
EFFORT = (0.04, 0.001)
LONGEST_TURN = 0.02
FIRST_TURNS = 0.08  # until there is an estimate to show; the workers hold about this much
DESCENTS_KEPT = 24
# With more row entries of conflicts, merely loading a node outlasts a turn, and costs much memory.
MOST_CONFLICTS = 400_000


class Forecast:
    def __init__(self, problem: Problem, clock: Clock, seed: int) -> None:
        self._problem, self._clock, self._seed = problem, clock, seed
        rows = problem.neighbours if problem.lists_conflicts else None
        too_large = rows is not None and len(rows) > MOST_CONFLICTS
        self.snapshot_at = math.inf if too_large else FIRST_SNAPSHOT
        self._spent = 0.0
        self._tree: tuple[list[int], set[int]] | None = None
        self._work: Iterator[None] = iter(())
        #: For each descent, the nodes done at its snapshot, and its estimate of the rest.
        self._descents: deque[tuple[int, float]] = deque(maxlen=DESCENTS_KEPT)
        self._share_left = 1.0  # at the last one's snapshot

    def take_snapshot(self, unsearched: Packed, incumbents: Incumbents, nodes: int) -> None:
        self.snapshot_at = math.inf  # until a descent has ended, however slow they are
        values = incumbents.values[: self._problem.component_slots_end].tolist()
        if self._tree != (tree := (values, subproblems.pools_in(unsearched))):
            self._tree = tree
            self._descents.clear()  # they were of a larger tree, or of another engine's
        self._seed += 1
        sampler = TreeSampler(self._problem, incumbents, self._clock, self._seed)
        self._work = self._descend(sampler, list(subproblems.each(unsearched)), nodes)

    def _descend(self, sampler: TreeSampler, level: list[Packed], nodes: int) -> Iterator[None]:
        next_snapshot = SNAPSHOT_GROWTH * self._clock.now()
        share_left = sum(map(subproblems.subtree_weight, level))
        while level:
            total = 0.0
            for total in sampler.descent(level):  # noqa: B007
                yield
            self._descents.append((nodes, total))
            self.snapshot_at, self._share_left = next_snapshot, share_left

    def nodes_left(self, nodes: int, share_left: float) -> float | None:
        """None until a descent has ended."""
        started = self._clock.now()
        allowed = EFFORT[0] * math.sqrt(started) + EFFORT[1] * started - self._spent
        allowed = min(allowed, LONGEST_TURN) if self._descents else FIRST_TURNS
        for _ in self._work:
            elapsed = self._clock.now() - started
            if elapsed >= allowed or (self._descents and elapsed >= LONGEST_TURN):
                break
        self._spent += self._clock.now() - started
        if not self._descents:
            return None
        # An old descent's error may exceed all that is left by now.
        latest = self._descents[-1][0]
        rough = np.mean([total for done, total in self._descents if done == latest])
        recent = [(done, total) for done, total in self._descents if latest - done <= rough]
        least = rough * max(0.1, share_left / max(self._share_left, share_left, 1e-9)) / 2
        return float(max(np.mean([done + total for done, total in recent]) - nodes, least))
