"""In a race, several node pools compete to close one co-component. The root keeps its accounts."""

import math

from maxclique_mpi.model.node_pool import Mark, PoolState
from maxclique_mpi.options import Options
from maxclique_mpi.portfolio import tuning
from maxclique_mpi.portfolio.allocation import Standing, allocate, trial_seconds
from maxclique_mpi.portfolio.estimate import History
from maxclique_mpi.portfolio.selection import Selection, is_probing
from maxclique_mpi.search.bound_probing import BoundProbing
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.contract import EVEN
from maxclique_mpi.search.phases import Phases
from maxclique_mpi.search.shared_pool import SharedPool


class Racer:
    """A racer is a node pool that has been started, in this run or an earlier one."""

    def __init__(self, saved: PoolState | None = None) -> None:
        #: This is the last state in which all of its work was accounted for.
        self.saved = saved
        self.history = History(saved.marks if saved else ())
        self.phases: Phases | None = None  # It has these while it runs.
        self._earlier = self.history.last

    def note(self, report: Mark, incumbent: int) -> None:
        """Add what the workers report of this run to what earlier runs did."""
        assert self.phases is not None
        spent, done, bound = self._earlier
        done = self.phases.progress(done + report.done)
        self.history.note(Mark(spent + report.spent, done, min(bound, report.bound)), incumbent)


class Race:
    def __init__(
        self, context: SolverContext, index: int, racers: dict[int, Racer], options: Options
    ) -> None:
        self.component, self.racers = context.component(index), racers
        self._engines, self._options = context.engines, options
        self.selection = Selection(context, index, options)
        self.core_seconds = sum(racer.history.last.spent for racer in racers.values())
        self.age = 0.0  # The race has lasted so many seconds in this run.

    @property
    def running(self) -> dict[int, Racer]:
        return {pool: racer for pool, racer in self.racers.items() if racer.phases}

    @property
    def leader(self) -> int | None:
        proving = (pool for pool in self.running if not is_probing(pool))
        return min(proving, key=lambda pool: self.racers[pool].history.left, default=None)

    @property
    def left(self) -> float:
        return math.inf if self.leader is None else self.racers[self.leader].history.left

    @property
    def can_prove(self) -> bool:
        return not all(map(is_probing, self.selection.candidates))

    @property
    def waiting(self) -> list[int]:
        running = self.running
        return [pool for pool in self.selection.candidates if pool not in running]

    def has_earned_a_start(self, pool: int, late: bool) -> bool:
        """The first starts at once, and each other when its trial has earned what loading costs.

        Once it is `late`, a look at a large graph must not hold up the heuristics either.
        """
        resumes = pool in self.racers and self.racers[pool].history.marks
        if resumes or pool == self.selection.candidates[0]:
            return True
        if late and sum(racer.history.last.spent for racer in self.racers.values()) < min(
            tuning.LOOK_A_CONFLICT * self.component.conflict_count, tuning.LONGEST_LOOK
        ):
            return False
        engine = self._engines.of_pool(pool)
        loading = tuning.PROBING_START if is_probing(pool) else engine.start_seconds
        foreseen = self.age * (1 + self.left / self.core_seconds) if self.core_seconds else 0.0
        if self.age < loading or foreseen < tuning.NOT_WORTH_LOADING * loading:
            return False
        return trial_seconds(self.selection.prior(pool), self.core_seconds) >= loading

    def start(self, shared: SharedPool) -> Phases:
        racer = self.racers.setdefault(shared.pool, Racer())
        engine = self._engines.of_pool(shared.pool)
        make = BoundProbing if is_probing(shared.pool) else engine.phases
        racer.phases = make(shared, racer.saved, self._options)
        return racer.phases

    def drop(self, pool: int) -> None:
        """Stop a racer. Its last saved state stays, for a run that has more memory."""
        candidates = self.selection.candidates
        if pool in self.racers:
            self.racers[pool].phases = None
        if [pool] == candidates[:1]:  # The next one starts at once, so it must have a chance.
            chances = {other: self.selection.prior(other) for other in candidates[1:]}
            candidates[:] = sorted(filter(chances.__getitem__, chances), key=is_probing)
        elif pool in candidates:
            candidates.remove(pool)

    def fractions(self, ahead: float, hopeless: bool) -> dict[int, float]:
        """Divide the next core-seconds. With no proof in reach, a falling bound is as good."""
        standings = {}
        for pool, racer in self.running.items():
            prior, last = max(self.selection.prior(pool), tuning.PROBING_PRIOR), racer.history.last
            left = math.inf if hopeless or is_probing(pool) else racer.history.left
            holds_bound = hopeless and last.bound <= self.component.bound
            standings[pool] = Standing(EVEN if holds_bound else prior, last.spent, left)
        return allocate(standings, self.core_seconds, ahead)

    def limits(self) -> dict[int, int]:
        """Say how many workers a pool can use at most. Until its tree has begun, that is one."""
        limits = {}
        for pool, racer in self.running.items():
            engine = self._engines.of_pool(pool)
            if engine.most_workers:
                limits[pool] = engine.most_workers
            elif not (engine.opens_quickly or racer.history.last.done):
                limits[pool] = 1
        return limits
