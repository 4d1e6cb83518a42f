"""A worker is the work loop of one search thread.

Its transport calls `receive` for each message, and `step` in between. The workers form a tree.
Worker 0 is its root, which steers the portfolio and has the supervisor.
"""

import math
from typing import NamedTuple

import numpy as np

from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.options import Options
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.executor import Executor
from maxclique_mpi.parallel.links import ROOT, Links
from maxclique_mpi.parallel.listing import CliqueRelay
from maxclique_mpi.parallel.news import NewsRelay
from maxclique_mpi.parallel.reports import Detail, Report
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.schedules import Schedules
from maxclique_mpi.parallel.snapshot import Snapshot
from maxclique_mpi.parallel.steering import PlanRelay, Steering
from maxclique_mpi.parallel.supervision import Supervision, Task
from maxclique_mpi.parallel.transports.base import KIND, PAYLOAD, SOURCE, Message, Transport
from maxclique_mpi.portfolio.heuristic_time import HeuristicTime
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.engine_table import EngineTable
from maxclique_mpi.system.signals import Signals


def slice_length(elapsed: float) -> float:
    return next((seconds for start, seconds in tuning.SLICES if elapsed >= start), 0.001)


class Process(NamedTuple):
    """A process's workers have these in common."""

    task: Task
    options: Options
    engines: EngineTable
    knowledge: Knowledge
    transport: Transport
    signals: Signals
    supervisor: Supervision | None  # Only the root's process has one.


class Worker:
    def __init__(self, address: int, process: Process) -> None:
        task, options, engines, knowledge, transport, signals, supervisor = process
        self._knowledge, self._transport, self._problem = knowledge, transport, task.problem
        self._signals: Signals | None = signals
        self._supervisor = supervisor = supervisor if address == ROOT else None
        self._links = links = Links(address, transport, options.group_size)
        links.handlers[messages.STOP] = lambda _, payload: self._report_signal(int(payload[0]))
        seed = (options.seed * 1_000_003 + address) % 2**63
        context = SolverContext(task.problem, knowledge, engines, transport, seed, task.ends_at)
        self._executor = Executor(context, transport, options.timeline)
        seat = range(address, transport.worker_count)
        self._heuristics = HeuristicTime(context, options, seat, task.seconds)
        self._snapshot = Snapshot(links, knowledge, self._own_report, supervisor)
        self._news = NewsRelay(links, knowledge, supervisor)
        self._cliques: CliqueRelay | None = None
        if task.problem.keep_cliques:
            self._cliques = CliqueRelay(links, supervisor, task.encoding)
        services = Services(options, links, self._executor, self._news, self._pass_on_results)
        self._schedules = Schedules(services)
        self._plans = PlanRelay(links, self._schedules)
        self._steering = Steering(supervisor, self._plans) if supervisor else None
        self._began = transport.now()
        self._stretching: Schedule | None = None
        self._wake_at = math.inf  # A heuristic, or a pool that waits for its turn, is due then.

    # A transport calls these.

    def receive(self, message: Message) -> None:
        pool, kind = divmod(int(message[KIND]), messages.KINDS)
        if kind != messages.WORK or self._links.children:  # A leaf only queues more work.
            self._stretching = None
        if kind == messages.SNAPSHOT:
            self._news.pass_on()  # No child then reports the work of a closed co-component.
        self._links.count_received(kind)
        if pool:
            self._schedules.receive(pool, kind, message)
        else:
            self._links.handlers[kind](int(message[SOURCE]), message[PAYLOAD:])

    def step(self) -> bool:
        """Do a slice of whatever is due, and tell if more is due without a message or a timer."""
        if self._stretching and self._stretching.pool in self._schedules.active:
            with self._schedules.guard(self._stretching.pool):
                if self._stretching.search_on():
                    return True
        self._stretching, snapshot = None, self._snapshot
        if self._signals and self._signals.received:
            self._report_signal(self._signals.received)
            self._signals = None
        self._schedules.retire()
        if self._supervisor and self._steering and snapshot.detail is None:
            self._heuristics.pool()
            self._steering.steer()
            self._schedules.retire()
            self._news.pass_on()
            if (detail := self._supervisor.snapshot_due(self._transport.now())) is not None:
                snapshot.start(detail)
        self._news.pass_on()
        waits = self._cliques and self._cliques.waits(snapshot.detail)
        if waits or snapshot.detail is Detail.FINAL:
            return False
        self._plans.report_if_due()
        active = self._work(slice_length(self._transport.now()) * self._transport.slice_factor)
        self._pass_on_results()
        if active or not self._supervisor or snapshot.detail is not None:
            return active
        if self._supervisor.portfolio.unheard_withdrawals(self._knowledge):
            return True
        return any(s.phases and s.phase_finished() for s in self._schedules.active.values())

    @property
    def finished(self) -> bool:
        return self._snapshot.finished

    @property
    def wake_time(self) -> float:
        """`step` is due then, even without a message."""
        return min(self._wake_at, self._duty_time) if self._snapshot.detail is None else math.inf

    # The rest belongs to a step.

    @property
    def _duty_time(self) -> float:
        return min(self._plans.due_at, self._supervisor.wake_time if self._supervisor else math.inf)

    def _work(self, seconds: float) -> bool:
        """Balance every pool's work, and then give a slice to one of them or to a heuristic."""
        schedules, heuristics, balancing, ready = self._schedules, self._heuristics, False, []
        for pool, schedule in list(schedules.active.items()):
            with schedules.guard(pool):
                if not schedule.is_alone and schedule.balance(seconds):
                    balancing = True
                elif schedule.has_work():
                    ready.append(pool)
        now, turns, self._wake_at = self._transport.now(), schedules.turns, math.inf
        # Near the end everyone waits for the last pieces, and others' steps cannot be cut short.
        hurried = turns.main in ready and schedules.active[turns.main].in_endgame
        if not (balancing or hurried or heuristics.finished):
            if runner := heuristics.due(now - self._began, seconds, schedules.plan, not ready):
                self._executor.run_heuristic(runner, seconds)
                return True
            self._wake_at = now + tuning.LONGEST_STRETCH * seconds
        if (chosen := turns.choose(ready, now - heuristics.spent, seconds, hurried)) is None:
            self._wake_at = now + seconds if ready else self._wake_at
            return balancing
        with schedules.guard(chosen):
            self._search(schedules.active[chosen], seconds, chosen == turns.main and not balancing)
        turns.charge(chosen, self._transport.now() - now)
        return True

    def _search(self, schedule: Schedule, seconds: float, may_stretch: bool) -> None:
        now, stretch_end = self._transport.now(), 0.0
        if may_stretch and not self._cliques:  # Listed cliques leave in every step.
            stretch = min(schedule.account.searched / 2, tuning.LONGEST_STRETCH * seconds)
            stretch_end = min(now + max(seconds, stretch), self._duty_time)
        while True:  # A phase may take only microseconds, so a lone worker goes on to the next.
            if schedule.is_alone:
                schedule.search_alone(seconds)
            else:
                schedule.work(seconds, stretch_end)
            solitary = schedule.is_alone or schedule.worker_count == 1
            if not solitary or schedule.has_work() or self._transport.now() >= now + seconds:
                break
            if self._snapshot.detail is not None or not schedule.advance():
                break
        if self._supervisor and schedule.is_alone and self._problem.sole_engine:
            self._news.skip()
            self._supervisor.incumbent_improved(self._knowledge)
        self._stretching = schedule

    def _pass_on_results(self) -> None:
        if self._cliques:
            for cliques in self._executor.take_cliques():
                self._cliques.deliver(cliques)
        self._news.pass_on()

    def _report_signal(self, number: int) -> None:
        if self._supervisor:
            self._supervisor.signalled(number)
        else:
            self._links.send(ROOT, messages.STOP, number)

    def _own_report(self, detail: Detail) -> Report:
        executor, links, report = self._executor, self._links, Report.empty()
        report.subproblems = self._schedules.open_subproblems()
        busy = int(1e9 * sum(executor.seconds))
        working = any(schedule.has_work() for schedule in self._schedules.active.values())
        counters = [links.address, links.sent, links.received, executor.nodes, busy, working]
        report.counters = np.array(counters, np.int64)
        if detail >= Detail.FULL and self._problem.goal.only_counts:
            report.tallies = executor.tallies()
        if detail is Detail.FINAL:
            report.timeline = executor.timeline(links.address)
            report.engines = executor.accounts(self._heuristics.runners)
        return report
