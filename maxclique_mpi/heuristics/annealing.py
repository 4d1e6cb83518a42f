"""Anneal the independent set of the conflicts, in memory linear in their number.

The time is divided into periods, each longer than the last, and the last ends at the time limit.
In each, a worker takes a new region of the incumbent, and heats and cools it again and again. What
it passes through is merged into its best set piece by piece, and the root merges those of all.
"""

import math
from collections.abc import Generator, Iterator
from itertools import count

import numpy as np

from maxclique_mpi.heuristics import tuning
from maxclique_mpi.heuristics.contract import Finding, Heuristic, Turn
from maxclique_mpi.heuristics.team import READS_A_NODE, Mask, Team
from maxclique_mpi.model.knowledge import Topic
from maxclique_mpi.model.matrices import induced_graph

LONGEST_RUN = 1e8  # Without a time limit, the last period ends after so many seconds.
READS_A_STEP = 100_000


class _Annealer:
    def __init__(self, team: Team, turn: Turn) -> None:
        self._team, self._turn, self._began = team, turn, team.clock.now()
        self._span = min(team.ends_at - self._began, LONGEST_RUN)
        self._used = 1 - (tuning.POOLING_TIME if team.worker_count > 1 else tuning.MERGING_TIME)
        self._seeds = count(team.seed % 2**31 << 32)
        self._length, self._idle_periods = 1.0, 0

    def steps(self) -> Iterator[Finding]:
        team = self._team
        growth = tuning.PERIOD_GROWTH if team.region_count == 1 else tuning.PERIOD_GROWTH_OF_REGIONS
        shortest = tuning.SHORTEST_PERIOD + tuning.PERIOD_AN_ENTRY * len(team.conflicts.neighbours)
        for period in range(
            int(math.log(max(1, self._span * (1 - 1 / growth) / shortest), growth)), -1, -1
        ):
            length = self._span / growth**period
            if team.clock.now() < (end := self._began + self._used * length):
                if self._take_region(period):
                    yield from self._improve(end)
                self._idle_periods += 1
                self._turn.rests_until = self._began + length * (team.worker_count > 1)
                yield self._finding(0)

    def _finding(self, reads: int) -> Finding:
        effort = tuning.ANNEALING[min(max(0, self._idle_periods), len(tuning.ANNEALING) - 1)]
        return Finding(None, reads // READS_A_NODE, effort)

    def _take_region(self, period: int) -> bool:
        """Its vertices conflict with none that stays, nor with any that another region may take."""
        from maxclique_core.graphs.regions import next_to

        team, rows, held = self._team, self._team.conflicts, self._team.incumbent()
        regions, borders = team.regions(team.region_count, period)
        free: Mask = (regions == team.turn % team.region_count) & ~borders
        free &= (team.values < team.bounds)[team.slots]
        free &= ~next_to(rows.offsets, rows.neighbours, held & ~free)
        self._vertices, self._held = np.flatnonzero(free), held[free]
        graph = rows if free.all() else induced_graph(rows, self._vertices)
        self._rows = graph.offsets, graph.neighbours, team.weights[free]
        return bool(free.any())

    def _improve(self, end: float) -> Iterator[Finding]:
        """A long cooling finds a new optimum. Short ones then mend its flaws, while that pays.
        Where it never does, as on a random graph, the long ones grow."""
        clock = self._team.clock
        while clock.now() < end:
            yield from self._cool(self._length, end)
            failures = tuning.SHORT_FAILURES * (is_first := self._length < tuning.SWEEPS)
            self._idle_periods += is_first and self._idle_periods == 0  # It has had its trial.
            self._length = max(tuning.SWEEPS, self._length * tuning.SWEEPS_GROWTH)
            while failures < tuning.SHORT_FAILURES and clock.now() < end:
                failures += 1
                if (yield from self._cool(tuning.SHORT_SWEEPS, end)):
                    self._length, failures = tuning.SWEEPS, 0

    def _cool(self, length: float, end: float) -> Generator[Finding, None, bool]:
        """Cool over so many sweeps, or faster if the period would end. Tell whether that gained."""
        from maxclique_core.heuristics.annealing import Annealing, merge

        clock, rows, held, gained = self._team.clock, self._rows, self._held, False
        began, merge_at, progress, heat = clock.now(), tuning.FIRST_MERGE, 0.0, 1.0
        search = Annealing(*rows, np.flatnonzero(held), next(self._seeds))
        while progress < 1:
            search.run(READS_A_STEP, tuning.LAST_CHURN * heat ** (1 - progress))
            sweeps, now = search.visits / len(held), clock.now()
            progress = max(sweeps / length, (now - began) / max(end - began, 1e-9))
            progress = min(progress, sweeps / tuning.FEWEST_SWEEPS)
            heat = 1 + tuning.HEAT * min(1, sweeps / progress / tuning.SWEEPS) ** tuning.HEAT_POWER
            progress += now >= self._began + self._used * self._span
            if progress >= min(1, merge_at):
                merge_at = progress + max(tuning.MERGE_INTERVAL, progress / sweeps)
                if sum(merge(*rows, held, offered) for offered in search.take_sets()):
                    self._idle_periods, gained = -1, True
                    self._team.post(Topic.SET, self._vertices[held])
            yield self._finding(READS_A_STEP)
        return gained


def pool_sets(team: Team) -> tuple[int, int]:
    if not (sets := list(team.unread(Topic.SET))):
        return 0, 0
    from maxclique_core.heuristics.annealing import merge

    held, rows, ends = team.incumbent(), team.conflicts, [0, *team.problem.component_ends]
    for offered in sets:
        merge(rows.offsets, rows.neighbours, team.weights, held, offered)
    values = team.totals(team.weights * held)
    for slot in (improved := np.flatnonzero(values > team.values).tolist()):
        members = ends[slot] + np.flatnonzero(held[ends[slot] : ends[slot + 1]])
        team.knowledge.incumbents.offer(slot, int(values[slot]), members.tolist())
    return bool(improved), 0


def _steps(team: Team, turn: Turn) -> Iterator[Finding]:
    return _Annealer(team, turn).steps()


ANNEALING = Heuristic(
    "annealing", _steps, Team.fits_in_memory, pool=pool_sets, waits=tuning.ANNEALING_WAIT
)
