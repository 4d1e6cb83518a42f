"""The root's duties besides scheduling: when to stop, to report progress and to checkpoint."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from maxclique_mpi.errors import SolverError
from maxclique_mpi.model.batches import Encoding
from maxclique_mpi.model.goal import NO_CUTOFF
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.problem import Start
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.parallel.reports import NODES, WORKING, Detail, Report
from maxclique_mpi.result import Progress
from maxclique_mpi.run.forecast import Forecast
from maxclique_mpi.run.outcome import Outcome
from maxclique_mpi.system.deadline import Deadline

PROGRESS_SECONDS = 1.0
# A proof that looks this many times too long for the time limit yields to the local searches, once
# this share of the time has passed. A run that saves its work means to go on.
HOPELESS_FACTOR, HOPELESS_AFTER = 200, 1 / 3


@dataclass(eq=False, repr=False)
class Hooks:
    """What the solver wants to hear of. All are called in the root's thread."""

    progress: Callable[[Progress], object] | None = None
    improved: Callable[[Incumbents], object] | None = None
    #: Takes packed cliques; returns whether it has had enough.
    listed: Callable[[Packed], bool] | None = None
    tallied: Callable[[Packed], None] | None = None
    save: Callable[[Start], None] | None = None


class Supervisor:
    def __init__(self, outcome: Outcome, hooks: Hooks, deadline: Deadline) -> None:
        self.outcome, self.phases, self.hooks = outcome, outcome.phases, hooks
        self._options = options = self.phases.options
        self.deadline = deadline
        self._forecast = None
        if hooks.progress and algorithm_of(options).phases == "parts":
            self._forecast = Forecast(self.phases.problem, deadline.clock, options.seed)
        self._progress_at = PROGRESS_SECONDS
        self._checkpoint_at = options.checkpoint_interval if hooks.save else math.inf
        self._last_sample = 0.0, 0
        self._best_value = NO_CUTOFF
        self.exhausted = self.phases.start.finished  # no phase is left
        self.stop_reason: str | None = None
        self.signal = 0
        # The outcome, after the final snapshot.
        self.incumbents = Incumbents(self.phases.problem.slot_count)
        self.ended_at: float | None = None
        self.report = Report.empty()
        self.encoding: Encoding | None = None  # of listed cliques
        self.wants_search = not self.exhausted
        if self.exhausted:
            self.incumbents.offer_all(self.phases.start.incumbents)

    def stop_before_search(self, signal_number: int) -> None:
        self.signal, self.stop_reason = signal_number, "time_limit"
        self.wants_search = False
        if signal_number:
            self.stop_reason = "interrupted"

    def begin_listing(self, encoding: Encoding | None, limit_reached: bool) -> None:
        self.encoding = encoding
        if limit_reached:
            self.stop_reason = "found"
        room = self.phases.problem.goal.max_size  # beside the fixed vertices
        if limit_reached or (room is not None and room <= 0):
            self.wants_search = False

    @property
    def wake_time(self) -> float:
        if self.stop_reason or self.exhausted:
            return 0.0
        progress_at = self._progress_at if self.hooks.progress else math.inf
        return min(self.deadline.at, self._checkpoint_at, progress_at)

    def snapshot_due(self, now: float) -> Detail | None:
        if now < self.wake_time:
            return None
        if now >= self.deadline.at and not self.exhausted:
            self.stop_reason = self.stop_reason or "time_limit"
        if self.stop_reason or self.exhausted:
            return Detail.FINAL
        sampling = self._forecast and now >= self._forecast.snapshot_at
        sampling = sampling and self.phases.unsampled_left is None
        return Detail.FULL if sampling or now >= self._checkpoint_at else Detail.SUMMARY

    def signalled(self, number: int) -> None:
        self.signal = self.signal or number
        self.stop_reason = self.stop_reason or "interrupted"

    def incumbent_improved(self, incumbents: Incumbents) -> None:
        goal = self.outcome.goal
        if not (self.hooks.improved or goal.may_end_early):
            return
        clique = self.outcome.best_clique(incumbents)
        value = self.outcome.value(clique)
        if goal.is_met_by(value):
            self.stop_reason = "found"
        if self.hooks.improved and clique and value > self._best_value:
            self._best_value = value
            self.hooks.improved(incumbents)

    def cliques_listed(self, cliques: Packed) -> None:
        assert self.hooks.listed is not None
        if self.hooks.listed(cliques):
            self.stop_reason = "found"

    def is_hopeless(self, seconds_left: float, now: float) -> bool:
        limit = self.deadline.at
        late = now >= HOPELESS_AFTER * limit and not self.hooks.save
        return late and seconds_left > HOPELESS_FACTOR * limit

    def snapshot_taken(
        self, detail: Detail, report: Report, incumbents: Incumbents, now: float
    ) -> None:
        if detail is Detail.FINAL:
            if self.exhausted and len(report.subproblems):
                raise SolverError("the schedule ended with subproblems still open")
            self.incumbents, self.report, self.ended_at = incumbents, report, now
        nodes = report.total(NODES)
        if detail >= Detail.FULL and self.hooks.tallied:
            self.hooks.tallied(report.tallies)
        due = detail is Detail.FINAL or (detail is Detail.FULL and now >= self._checkpoint_at)
        if due and self.hooks.save:
            start, state = self.phases.start, self.phases.state(report.subproblems)
            state.incumbents, state.finished = incumbents.contents(), self.exhausted
            state.nodes, state.seconds = start.nodes + nodes, start.seconds + now
            self.hooks.save(state)
            # From the end of the writing, or a slow disk would leave no time to search.
            self._checkpoint_at = self.deadline.clock.now() + self._options.checkpoint_interval
        if detail is Detail.FULL and self._forecast and now >= self._forecast.snapshot_at:
            self._forecast.take_snapshot(self.phases.leading(report.subproblems), incumbents, nodes)
        if detail is not Detail.FINAL and now >= self._progress_at:
            self._progress_at = now + PROGRESS_SECONDS
            if self.hooks.progress:
                self.hooks.progress(self._progress(report, incumbents, now))

    def _progress(self, report: Report, incumbents: Incumbents, now: float) -> Progress:
        nodes, outcome = report.total(NODES), self.outcome
        (then, nodes_then), self._last_sample = self._last_sample, (now, nodes)
        weight_done, seconds_left = self.phases.weight_done(report.subproblems), None
        if (core_seconds := self.phases.unsampled_left) is not None:
            workers = len(report.column(WORKING))
            seconds_left = core_seconds / workers if core_seconds < math.inf else None
        elif (
            self._forecast
            and (left := self._forecast.nodes_left(nodes, 1 - weight_done)) is not None
        ):
            weight_done = 1 - left / max(1, self.phases.start.nodes + nodes + left)
            seconds_left = left * now / max(1, nodes)
        return Progress(
            seconds=now,
            incumbent=outcome.unscaled(outcome.value(outcome.best_clique(incumbents))),
            upper_bound=outcome.unscaled(outcome.upper_bound(incumbents, report.subproblems)),
            nodes=self.phases.start.nodes + nodes,
            nodes_per_second=(nodes - nodes_then) / (now - then),
            busy_workers=report.total(WORKING),
            workers=len(report.column(WORKING)),
            share_done=weight_done,
            seconds_left=seconds_left,
            simulated=self._options.simulate is not None,
        )
