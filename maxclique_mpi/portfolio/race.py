"""The root's view of one co-component's node pools: which run, how they stand, and what they are owed."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from maxclique_mpi import engines
from maxclique_mpi.errors import InputError
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.model.problem import Start
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import switched_on
from maxclique_mpi.portfolio.allocation import LEAST_LEFT, Standing, allocate, trial_seconds
from maxclique_mpi.portfolio.estimate import History, Mark
from maxclique_mpi.search.bound_probing import BoundProbing
from maxclique_mpi.search.contract import DOMINANT, EVEN, LIKELY, LONG_SHOT, SharedPool
from maxclique_mpi.search.phases import Phases

# A descent mostly just gives a stopped run a better bound.
DESCENT_PRIOR, DESCENT_START = LONG_SHOT / 4, 0.003
# An engine is not loaded for a search that looks like ending within this multiple of the loading.
NOT_WORTH_LOADING = 16.0


@dataclass(eq=False, repr=False)
class Racer:
    """A node pool that has been started, in this run or an earlier one."""

    saved: Start | None = None  # until it is started in this run
    history: History = field(default_factory=History)
    phases: Phases | None = None  # while it runs
    left: float = math.inf

    def __post_init__(self) -> None:
        self._earlier = self.history.last
        self._nearly_done_from = math.inf  # in its own core-seconds

    def note(self, report: Mark) -> None:
        """Of this run alone."""
        assert self.phases is not None
        earlier = self._earlier
        done = self.phases.progress(earlier.done + report.done)
        self.history.note(
            Mark(earlier.spent + report.spent, done, min(earlier.bound, report.bound))
        )

    def judge(self, incumbent: int) -> None:
        """One that has looked nearly done for longer than that allows is believed ever less."""
        spent, self.left = self.history.last.spent, self.history.seconds_left(incumbent)
        if self.left >= LEAST_LEFT * spent:
            self._nearly_done_from = math.inf
            return
        self._nearly_done_from = min(self._nearly_done_from, spent)
        if (overdue := spent / self._nearly_done_from) > 1 + LEAST_LEFT:
            self.left = spent * (overdue - 1) ** 2

    def record(self, pool: int) -> dict[str, Any]:
        source = self.phases or self.saved
        return {
            "number": pool,
            "phase": source.phase if source else 0,
            "marks": self.history.marks,
        }


class Race:
    def __init__(self, component: CoComponent, options: Options, racers: dict[int, Racer]) -> None:
        self.component, self._options, self.racers = component, options, racers
        self.core_seconds = sum(racer.history.last.spent for racer in racers.values())
        self.age = 0.0  # seconds, in this run
        rows = engines.permitted_rows(options)
        self._favourite = engines.favourite_row(component.problem, component.index)
        if options.engines is not None:
            rows = [row for row in rows if not engines.ENGINES[row].obstacle(component)]
        elif self._favourite not in rows:  # a checkpoint's, from a run with the reductions on
            rows = [*rows, self._favourite]
        self._candidates = [NodePool(component.index, row).number for row in rows]
        self._candidates.sort(
            key=lambda number: NodePool.numbered(number).engine != self._favourite
        )
        if self._favourite in rows and switched_on(options, "reductions"):
            self._candidates.append(NodePool(component.index, self._favourite, probing=True).number)

    @property
    def running(self) -> dict[int, Racer]:
        return {number: racer for number, racer in self.racers.items() if racer.phases}

    @property
    def leader(self) -> int | None:
        proving = (n for n, e in self.racers.items() if e.phases and e.phases.complete)
        return min(proving, key=lambda number: self.racers[number].left, default=None)

    @property
    def left(self) -> float:
        return math.inf if self.leader is None else self.racers[self.leader].left

    def _prior(self, number: int) -> float:
        pool = NodePool.numbered(number)
        if pool.probing:
            return LIKELY if self._bound_may_be_met() else DESCENT_PRIOR
        if self._options.engines is not None or pool.engine == self._favourite:
            return EVEN
        engine = engines.ENGINES[pool.engine]
        library, weighted = engine.library, self.component.weights is not None
        lacking = library and library.needed and library.is_missing(weighted)
        return 0.0 if lacking else engine.prior(self.component)

    def _bound_may_be_met(self) -> bool:
        """A large co-component often has a set that meets every clique of a cover. Asking for just that
        makes each choice propagate, which is the best there is without a dominant engine."""
        if not (self.component.is_large and self.component.weights is None):
            return False
        proving = (number for number in self._candidates if not NodePool.numbered(number).probing)
        return all(self._prior(number) < DOMINANT for number in proving)

    def starters(self) -> list[int]:
        """The first at once, and each other when its trial has earned what loading it costs."""
        waiting = [number for number in self._candidates if number not in self.running]
        return [n for n in waiting if n == self._candidates[0] or self._has_earned_a_start(n)]

    def _has_earned_a_start(self, number: int) -> bool:
        if number in self.racers and self.racers[number].history.marks:
            return True
        loading = engines.engine_of(number).start_seconds
        loading = DESCENT_START if NodePool.numbered(number).probing else loading
        foreseen = self.age * (1 + self.left / self.core_seconds) if self.core_seconds else 0.0
        if self.age < loading or foreseen < NOT_WORTH_LOADING * loading:
            return False
        return trial_seconds(self._prior(number), self.core_seconds) >= loading

    def start(self, shared: SharedPool) -> Phases:
        racer = self.racers.setdefault(shared.pool, Racer())
        probing = NodePool.numbered(shared.pool).probing
        make = BoundProbing if probing else engines.engine_of(shared.pool).phases
        racer.phases, racer.saved = make(shared, racer.saved, self._options), None
        return racer.phases

    def withdraw(self, number: int) -> None:
        self._candidates.remove(number)
        del self.racers[number]
        if self.component.gap > 0 and all(NodePool.numbered(n).probing for n in self._candidates):
            name = engines.engine_of(number).name
            raise InputError(f"--engines {name}: it needs more memory for this graph than there is")

    def judge(self) -> None:
        for racer in self.running.values():
            if racer.phases and racer.phases.complete:
                racer.judge(self.component.incumbent)

    def shares(self, ahead: float, hopeless: bool) -> dict[int, float]:
        """Of the next core-seconds. With no proof in reach, a falling bound is as good."""
        standings = {}
        for number, racer in self.running.items():
            prior, last = max(self._prior(number), DESCENT_PRIOR), racer.history.last
            standings[number] = Standing(prior, last.spent, racer.left)
            if hopeless:
                holds_bound = last.bound <= self.component.bound
                standings[number] = Standing(EVEN if holds_bound else prior, last.spent, math.inf)
        return allocate(standings, self.core_seconds, ahead)

    def limits(self) -> dict[int, int]:
        """The most workers that a node pool can use: one, until its tree has begun."""
        limits = {}
        for number, racer in self.running.items():
            engine = engines.engine_of(number)
            if engine.most_workers:
                limits[number] = engine.most_workers
            elif not (engine.opens_quickly or racer.history.last.done):
                limits[number] = 1
        return limits
