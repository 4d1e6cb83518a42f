"""Forecast a running job's nodes left, from samples of the open subproblems of its snapshots."""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.run import tuning
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.sampling import TreeSampler
from maxclique_mpi.system.deadline import Clock


class Forecast:
    def __init__(self, problem: Problem, clock: Clock, seed: int) -> None:
        self._problem, self._clock, self._seed = problem, clock, seed
        rows = problem.neighbours if problem.lists_conflicts else None
        too_large = rows is not None and len(rows) > tuning.MOST_SAMPLED_CONFLICTS
        self.snapshot_at = math.inf if too_large else tuning.FIRST_SNAPSHOT
        self._spent = 0.0
        self._tree: tuple[list[int], set[int]] | None = None
        self._work: Iterator[None] = iter(())
        #: Each sample is the nodes done at its snapshot, and its estimate of the rest.
        self._samples: deque[tuple[int, float]] = deque(maxlen=tuning.SAMPLES_KEPT)
        self._weight_left = 1.0  # So much was left at the last sample's snapshot.

    def take_snapshot(self, unsearched: Packed, context: SolverContext, nodes: int) -> None:
        self.snapshot_at = math.inf  # The next waits until a sample has ended, however slow.
        values = context.knowledge.incumbents.values[: self._problem.component_slots].tolist()
        if self._tree != (tree := (values, subproblems.pools_in(unsearched))):
            self._tree = tree
            self._samples.clear()  # They were of a larger tree, or of another engine's.
        self._seed += 1
        sampler = TreeSampler(context, self._seed)
        self._work = self._sample(sampler, list(subproblems.each(unsearched)), nodes)

    def _sample(self, sampler: TreeSampler, level: list[Packed], nodes: int) -> Iterator[None]:
        next_snapshot = tuning.SNAPSHOT_GROWTH * self._clock.now()
        weight_left = sum(map(subproblems.subtree_weight, level))
        while level:
            total = 0.0
            for total in sampler.sample(level):  # noqa: B007
                yield
            self._samples.append((nodes, total))
            self.snapshot_at, self._weight_left = next_snapshot, weight_left

    def nodes_left(self, nodes: int, weight_left: float) -> float | None:
        """This is None until a sample has ended."""
        started = self._clock.now()
        root, linear = tuning.FORECAST_EFFORT
        allowed = root * math.sqrt(started) + linear * started - self._spent
        allowed = min(allowed, tuning.LONGEST_TURN) if self._samples else tuning.FIRST_TURNS
        with suppress(MemoryError):  # A run goes on without its forecast.
            for _ in self._work:
                elapsed = self._clock.now() - started
                if elapsed >= allowed or (self._samples and elapsed >= tuning.LONGEST_TURN):
                    break
        self._spent += self._clock.now() - started
        if not self._samples:
            return None
        # An old sample's error may exceed all that is left by now.
        latest = self._samples[-1][0]
        rough = np.mean([total for done, total in self._samples if done == latest])
        recent = [(done, total) for done, total in self._samples if latest - done <= rough]
        least = rough * max(0.1, weight_left / max(self._weight_left, weight_left, 1e-9)) / 2
        return float(max(np.mean([done + total for done, total in recent]) - nodes, least))
