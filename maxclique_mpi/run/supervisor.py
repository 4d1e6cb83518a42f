"""The supervisor tells the root when to stop, and it reports progress and saves checkpoints."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from maxclique_mpi.errors import SolverError
from maxclique_mpi.model.batches import Encoding
from maxclique_mpi.model.goal import NO_CUTOFF
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.problem import Start
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel.reports import NODES, WORKING, Detail, Report
from maxclique_mpi.parallel.supervision import Task
from maxclique_mpi.result import Progress
from maxclique_mpi.run import tuning
from maxclique_mpi.run.forecast import Forecast
from maxclique_mpi.run.outcome import Outcome
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.system.deadline import Deadline

PROGRESS_SECONDS = 1.0


@dataclass(eq=False, repr=False)
class Hooks:
    """The solver wants to hear of these. All are called in the root's thread."""

    progress: Callable[[Progress], object] | None = None
    improved: Callable[[Knowledge], object] | None = None
    #: This takes packed cliques, and returns whether it has had enough.
    listed: Callable[[Packed], bool] | None = None
    tallied: Callable[[Packed], None] | None = None
    save: Callable[[Start], None] | None = None


class Supervisor:
    def __init__(self, outcome: Outcome, hooks: Hooks, deadline: Deadline) -> None:
        self.outcome, self.hooks, self.deadline = outcome, hooks, deadline
        self.portfolio, self.problem, self.start = outcome.portfolio, outcome.problem, outcome.start
        self._options = options = outcome.options
        self._forecast = Forecast(self.problem, deadline.clock, options.seed)
        self._progress_at = PROGRESS_SECONDS if hooks.progress or options.gap else math.inf
        self._checkpoint_at = options.checkpoint_interval if hooks.save else math.inf
        self._last_sample = 0.0, 0
        self._best_value = NO_CUTOFF
        self.encoding: Encoding | None = None  # A listing sets this.
        self.wants_search = not self.start.finished
        self.stop_reason: str | None = None
        self.signal = 0
        # The final snapshot replaces these.
        self.knowledge = self.start.knowledge(self.problem)
        self.report = Report.empty()
        self.ended_at: float | None = None

    # Before the search, rank 0 calls these.

    def stop_before_search(self) -> None:
        self.signal, self.wants_search = self.deadline.signal_received(), False
        self.stop_reason = "interrupted" if self.signal else "time_limit"

    def begin_listing(self, encoding: Encoding | None, limit_reached: bool) -> None:
        self.encoding = encoding
        if limit_reached:
            self.stop_reason = "found"
        room = self.problem.goal.max_size  # So many vertices may join the fixed ones.
        if limit_reached or (room is not None and room <= 0):
            self.wants_search = False

    def task(self) -> Task | None:
        if not self.wants_search:
            if self.hooks.improved and self.outcome.best_clique(self.knowledge):
                self.hooks.improved(self.knowledge)
            return None
        self.incumbent_improved(self.knowledge)
        self.gap_narrowed(self.knowledge)
        known = self.start.values, self.start.records, self.start.seconds
        return Task(self.problem, *known, self.deadline.at, self.encoding)

    def context(self, knowledge: Knowledge) -> SolverContext:
        engines, clock = self.portfolio.engines, self.deadline.clock
        return SolverContext(self.problem, knowledge, engines, clock, seed=1)

    # During the search, the root worker calls these.

    @property
    def exhausted(self) -> bool:
        """A stopped presolve leaves no race, but that finishes nothing."""
        return self.start.finished or (self.portfolio.finished and self.problem.vertex_count > 0)

    @property
    def wake_time(self) -> float:
        if self.stop_reason or self.exhausted:
            return 0.0
        return min(self.deadline.at, self._checkpoint_at, self._progress_at)

    def snapshot_due(self, now: float) -> Detail | None:
        if self.portfolio.out_of_memory:
            self.stop_reason = self.stop_reason or "memory_limit"
        if now < self.wake_time:
            return None
        if now >= self.deadline.at and not self.exhausted:
            self.stop_reason = self.stop_reason or "time_limit"
        if self.stop_reason or self.exhausted:
            return Detail.FINAL
        sampling = self._wants_sample(now) and self.portfolio.unsampled_left is None
        return Detail.FULL if sampling or now >= self._checkpoint_at else Detail.SUMMARY

    def _wants_sample(self, now: float) -> bool:
        return bool(self.hooks.progress) and now >= self._forecast.snapshot_at

    def signalled(self, number: int) -> None:
        self.signal = self.signal or number
        self.stop_reason = self.stop_reason or "interrupted"

    def incumbent_improved(self, knowledge: Knowledge) -> None:
        goal = self.outcome.goal
        if not (self.hooks.improved or goal.may_end_early):
            return
        clique = self.outcome.best_clique(knowledge)
        value = self.outcome.value(clique)
        if goal.is_met_by(value):
            self.stop_reason = "found"
        if self.hooks.improved and clique and value > self._best_value:
            self._best_value = value
            self.hooks.improved(knowledge)

    def gap_narrowed(self, knowledge: Knowledge) -> None:
        if self._options.gap and self.outcome.gap_at_most(knowledge) <= self._options.gap:
            self.stop_reason = self.stop_reason or "gap_limit"

    def cliques_listed(self, cliques: Packed) -> None:
        assert self.hooks.listed is not None
        if self.hooks.listed(cliques):
            self.stop_reason = "found"

    def snapshot_taken(
        self, detail: Detail, report: Report, knowledge: Knowledge, now: float
    ) -> None:
        # A withdrawn pool's work is missing from the snapshot, so nothing may be read from that.
        self.portfolio.note_withdrawals(knowledge)
        if detail is Detail.FINAL:
            if self.exhausted and len(report.subproblems):
                raise SolverError("the schedule ended with subproblems still open")
            self.knowledge, self.report, self.ended_at = knowledge, report, now
        if detail >= Detail.FULL and self.hooks.tallied:
            self.hooks.tallied(report.tallies)
        if detail is Detail.FINAL or (detail is Detail.FULL and now >= self._checkpoint_at):
            self._save(report, knowledge, now)
        if detail is Detail.FULL and self._wants_sample(now):
            leading = self.portfolio.leading(report.subproblems)
            self._forecast.take_snapshot(leading, self.context(knowledge), report.total(NODES))
        if detail is Detail.FINAL or now < self._progress_at:
            return
        self._progress_at = now + PROGRESS_SECONDS
        if self.hooks.progress:
            self.hooks.progress(self._progress(report, knowledge, now))
        if self._options.gap and not self._options.certify:  # Only a snapshot has a tree's bound.
            clique, upper_bound = self.outcome.answer(knowledge, report.subproblems)
            if self.outcome.gap(self.outcome.value(clique), upper_bound) <= self._options.gap:
                self.stop_reason = self.stop_reason or "gap_limit"

    def _save(self, report: Report, knowledge: Knowledge, now: float) -> None:
        if not self.hooks.save:
            return
        if (pools := self.portfolio.states(report.subproblems)) is not None:
            totals = self.start.nodes + report.total(NODES), self.start.seconds + now
            state = Start(pools, *knowledge.lasting(), *totals, self.exhausted)
            if not self.problem.listing:
                state.clique, state.upper_bound = self.outcome.answer(knowledge, report.subproblems)
            self.hooks.save(state)
        # The interval runs from now, or a slow disk would leave no time to search.
        self._checkpoint_at = self.deadline.clock.now() + self._options.checkpoint_interval

    def _progress(self, report: Report, knowledge: Knowledge, now: float) -> Progress:
        nodes, outcome, workers = report.total(NODES), self.outcome, len(report.column(WORKING))
        (then, nodes_then), self._last_sample = self._last_sample, (now, nodes)
        done, seconds_left = self.portfolio.fraction_done(report.subproblems), None
        if (core_seconds := self.portfolio.unsampled_left) is not None:
            # With nothing done, the estimate rests on a falling bound, which often levels off.
            is_founded = core_seconds < math.inf and done >= tuning.LEAST_DONE
            seconds_left = core_seconds / workers if is_founded else None
        elif (left := self._forecast.nodes_left(nodes, 1 - done)) is not None:
            done = 1 - left / max(1, self.start.nodes + nodes + left)
            seconds_left = left * now / max(1, nodes)
        clique, upper_bound = outcome.answer(knowledge, report.subproblems)
        return Progress(
            seconds=now,
            incumbent=outcome.unscaled(outcome.value(clique)),
            upper_bound=outcome.unscaled(upper_bound),
            nodes=self.start.nodes + nodes,
            nodes_per_second=(nodes - nodes_then) / (now - then),
            busy_workers=report.total(WORKING),
            workers=workers,
            share_done=done,
            seconds_left=seconds_left,
            simulated=self._options.simulate is not None,
        )
