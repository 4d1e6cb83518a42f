"""The work loop of one search thread.

Its transport calls `receive` for each message and `step` in between. A worker has a schedule for each
node pool that it has heard of. Worker 0 is the root of the tree and has the supervisor.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxclique_mpi.engines import SolverContext, engine_of
from maxclique_mpi.errors import SolverError
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.batches import Encoding
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.node_pool import WHOLE, NodePool
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.parallel import SCHEDULES, messages
from maxclique_mpi.parallel.executor import Executor
from maxclique_mpi.parallel.links import ROOT, Links
from maxclique_mpi.parallel.listing import CliqueRelay
from maxclique_mpi.parallel.news import NewsRelay
from maxclique_mpi.parallel.reports import Detail, Report
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.snapshot import Snapshot
from maxclique_mpi.parallel.steering import PlanRelay, Steering
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import KIND, PAYLOAD, SOURCE, Message, Transport
from maxclique_mpi.portfolio.heuristic_time import HeuristicTime
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.portfolio.portfolio import Portfolio
from maxclique_mpi.portfolio.turns import Turns
from maxclique_mpi.system.signals import Signals

# A slice's length from so many seconds into the run on. Short runs need quick reactions, and long
# ones few interruptions: a whole step costs some 70 microseconds.
SLICES = ((3.0, 0.005), (0.05, 0.002), (0.0, 0.001))
# While nothing else is due, a schedule may search on for a stretch without whole steps. It lasts
# half of the time searched so far, and at most so many slices, since it makes a signal that late.
LONGEST_STRETCH = 8


def slice_length(elapsed: float) -> float:
    for start, seconds in SLICES:
        if elapsed >= start:
            return seconds
    return SLICES[-1][1]


class Process(NamedTuple):
    """What a process's workers have in common."""

    problem: Problem
    options: Options
    incumbents: Incumbents
    transport: Transport
    signals: Signals
    supervisor: Supervision | None  # in the root's process
    encoding: Encoding | None = None  # of listed cliques


class Worker:
    def __init__(self, address: int, process: Process) -> None:
        problem, options, self.incumbents, self.transport = process[:4]
        self.supervisor = supervisor = process.supervisor if address == ROOT else None
        self.links = links = Links(address, self.transport, options.group_size)
        links.handlers[messages.STOP] = lambda _, payload: self._report_signal(int(payload[0]))
        seed = (options.seed * 1_000_003 + address) % 2**63
        context = SolverContext(problem, self.incumbents, self.transport, seed)
        self.executor = Executor(context, self.transport, options.timeline)
        self._heuristic_time = HeuristicTime(context, address, self.transport.worker_count)
        self._snapshot = Snapshot(links, self.incumbents, self._own_report, supervisor)
        self._news = NewsRelay(links, self.incumbents, supervisor)
        self._cliques: CliqueRelay | None = None
        if problem.keep_cliques:
            self._cliques = CliqueRelay(links, supervisor, process.encoding)
        self._signals: Signals | None = process.signals
        self._kind = SCHEDULES[options.schedule]
        self._services = Services(options, links, self.executor, self._news, self._pass_on_results)
        self._schedules: dict[int, Schedule] = {}
        self._turns = Turns()
        self._plans = PlanRelay(links, self.executor, self._schedules, self._follow)
        self._steering: Steering | None = None
        if supervisor and isinstance(portfolio := supervisor.phases, Portfolio):
            moves = self._kind.moves_workers
            self._steering = Steering(portfolio, supervisor, self._plans, self._schedule, moves)
        if not problem.portfolio:
            self._schedule(WHOLE)
        self._started = False
        self._began = self.transport.now()
        self._stretching: Schedule | None = None
        self._wake_at = np.inf  # for a heuristic, or a node pool that waits for its turn

    # What a transport calls.

    def receive(self, message: Message) -> None:
        pool, kind = divmod(int(message[KIND]), messages.KINDS)
        if kind != messages.WORK or self.links.children:  # a worker only queues more work
            self._stretching = None
        if kind == messages.SNAPSHOT:
            self._news.pass_on()  # so that no child reports the work of a closed co-component
        self.links.count_received(kind)
        if kind in self.links.handlers:
            self.links.handlers[kind](int(message[SOURCE]), message[PAYLOAD:])
        elif not self._is_closed(pool):
            self._schedule(pool).handlers[kind](int(message[SOURCE]), message[PAYLOAD:])
        elif kind in messages.WITH_WORK:
            self._check_unproven(pool)

    def step(self) -> bool:
        """Do a slice of whatever is due. False if there is nothing until a message or a timer."""
        if self._stretching and self._stretching.search_on():
            return True
        self._stretching, snapshot = None, self._snapshot
        if self._signals and self._signals.received:
            self._report_signal(self._signals.received)
            self._signals = None
        self._retire_closed()
        if self.supervisor and snapshot.detail is None:
            self._supervise(self.supervisor)
        self._news.pass_on()
        if snapshot.detail is Detail.FINAL or (
            self._cliques and self._cliques.waits(snapshot.detail)
        ):
            return False
        self._plans.report_if_due()
        active = self._work(slice_length(self.transport.now()) * self.transport.slice_factor)
        self._pass_on_results()
        if active or not self.supervisor or snapshot.detail is not None:
            return active
        return any(s.phases and s.phase_finished() for s in self._schedules.values())

    @property
    def finished(self) -> bool:
        return self._snapshot.finished

    @property
    def wake_time(self) -> float:
        """When `step` is due even without a message."""
        return np.inf if self._snapshot.detail is not None else min(self._wake_at, self._duty_time)

    # The rest of a step.

    @property
    def _duty_time(self) -> float:
        return min(self._plans.due_at, self.supervisor.wake_time if self.supervisor else np.inf)

    def _schedule(self, pool: int) -> Schedule:
        if pool not in self._schedules:
            kind = self._kind
            if engine_of(pool).exchanges or self.executor.problem.sweeps:
                from maxclique_mpi.engines.narrow_order.exchange import ExchangeSchedule

                kind = ExchangeSchedule
            self._schedules[pool] = kind(pool, self._services)
            if pool != WHOLE:
                self._schedules[pool].follow(self._plans.plan)
        return self._schedules[pool]

    def _follow(self, plan: Plan) -> None:
        self._turns.shares = plan.shares_of(self.links.address)
        for schedule in self._schedules.values():
            schedule.follow(plan)

    def _is_closed(self, pool: int) -> bool:
        return pool != WHOLE and self.incumbents.is_closed(NodePool.numbered(pool).component)

    def _retire_closed(self) -> None:
        for pool in list(filter(self._is_closed, self._schedules)):
            if not self._schedules.pop(pool).phase_finished():
                self._check_unproven(pool)
            self.executor.retire(pool)

    def _check_unproven(self, pool: int) -> None:
        """Work is dropped only if something else closed its co-component."""
        if self.incumbents.provers[NodePool.numbered(pool).component] == [pool, 1]:
            raise SolverError("the schedule ended with subproblems still open")

    def _work(self, seconds: float) -> bool:
        """Share every node pool's work, and then give a slice to one of them or to a heuristic."""
        schedules, sharing, ready = self._schedules, False, []
        for pool, schedule in schedules.items():
            if not schedule.is_alone and schedule.share(seconds):
                sharing = True
            elif schedule.has_work():
                ready.append(pool)
        now, plan, self._wake_at = self.transport.now(), self._plans.plan, np.inf
        main = schedules.get(self._turns.main)
        # Near the end everyone waits for the last pieces, and others' steps cannot be cut short.
        hurried = main is not None and main.in_endgame and main.pool in ready
        if not (sharing or hurried or self._heuristic_time.finished):
            if runner := self._heuristic_time.due(now - self._began, seconds, plan, idle=not ready):
                self.executor.help(runner, seconds)
                return True
            self._wake_at = now + LONGEST_STRETCH * seconds
        chosen = self._turns.choose(ready, now - self._heuristic_time.spent, seconds, hurried)
        if chosen is None:
            self._wake_at = now + seconds if ready else self._wake_at
            return sharing
        self._search(
            schedules[chosen], seconds, may_stretch=schedules[chosen] is main and not sharing
        )
        self._turns.charge(chosen, self.transport.now() - now)
        return True

    def _search(self, schedule: Schedule, seconds: float, may_stretch: bool) -> None:
        now = self.transport.now()
        stretch = max(seconds, min(schedule.account.searched / 2, LONGEST_STRETCH * seconds))
        # Listed cliques leave in every step.
        stretch_end = (
            min(now + stretch, self._duty_time) if may_stretch and not self._cliques else 0
        )
        end = now + seconds
        while True:  # the first phases of a Russian-doll search take microseconds
            if schedule.is_alone:
                schedule.search_alone(seconds)
            else:
                schedule.work(seconds, stretch_end)
            solitary = schedule.is_alone or schedule.worker_count == 1
            if not solitary or schedule.has_work() or self.transport.now() >= end:
                break
            if self._snapshot.detail is not None or not schedule.advance():
                break
        if self.supervisor and schedule.is_alone and schedule.pool == WHOLE:
            self._news.skip_history()
            self.supervisor.incumbent_improved(self.incumbents)
        self._stretching = schedule

    def _pass_on_results(self) -> None:
        if self._cliques:
            for cliques in self.executor.take_cliques():
                self._cliques.deliver(cliques)
        self._news.pass_on()

    def _report_signal(self, number: int) -> None:
        if self.supervisor:
            self.supervisor.signalled(number)
        else:
            self.links.send(ROOT, messages.STOP, number)

    def _supervise(self, supervisor: Supervision) -> None:
        if not self._started:
            self._started = True
            self.incumbents.offer_all(supervisor.phases.start.incumbents)
            self._news.skip_history()
            supervisor.incumbent_improved(self.incumbents)
            if not self._steering:
                self._schedules[WHOLE].lead(supervisor.phases)
        if self._steering:
            supervisor.exhausted = not self._steering.steer()
            self._retire_closed()
            self._news.pass_on()
        else:
            supervisor.exhausted |= not self._schedules[WHOLE].advance()
        detail = supervisor.snapshot_due(self.transport.now())
        if detail is not None:
            self._snapshot.start(detail)

    def _open_subproblems(self) -> list[Packed]:
        """With their node pools' tags."""
        work = [(f, packed) for f, s in self._schedules.items() for packed in s.open_subproblems()]
        for message in self.links.held or ():
            pool, kind = divmod(int(message[KIND]), messages.KINDS)
            if kind in messages.WITH_WORK and pool in self._schedules:
                work.append((pool, self._schedules[pool].subproblems_in(kind, message)))
        parked = self._steering.portfolio.parked() if self._steering else []
        return [*(subproblems.tagged(packed, pool) for pool, packed in work), *parked]

    def _own_report(self, detail: Detail) -> Report:
        self._retire_closed()
        for schedule in self._schedules.values():
            schedule.revise()  # a checkpoint must not count a class as started on a wrong guess
        executor, links, report = self.executor, self.links, Report.empty()
        busy = int(1e9 * sum(executor.seconds))
        working = any(schedule.has_work() for schedule in self._schedules.values())
        counters = [links.address, links.sent, links.received, executor.nodes, busy, working]
        report.counters = np.array(counters, np.int64)
        report.subproblems = subproblems.join(self._open_subproblems())
        if detail >= Detail.FULL and executor.problem.goal.only_counts:
            report.tallies = executor.tallies()
        if detail is Detail.FINAL:
            report.timeline = executor.timeline(links.address)
            report.engines = executor.accounts(self._heuristic_time.runners)
        return report
