"""The work loop of one search thread.

Its transport calls `receive` for each message and `step` in between. A peer has a schedule for each
frontier that it has heard of. Peer 0 is the root of the tree and has the supervisor.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxclique_mpi.errors import SolverError
from maxclique_mpi.options import Options
from maxclique_mpi.schedules import SCHEDULES, messages
from maxclique_mpi.schedules.census import Census
from maxclique_mpi.schedules.incumbents import IncumbentRelay
from maxclique_mpi.schedules.links import ROOT, Links
from maxclique_mpi.schedules.listing import CliqueRelay
from maxclique_mpi.schedules.reports import Detail, Report
from maxclique_mpi.schedules.schedule import Schedule, Services
from maxclique_mpi.schedules.steering import PlanRelay, Steering
from maxclique_mpi.schedules.supervision import Supervision
from maxclique_mpi.schedules.turns import Turns
from maxclique_mpi.schedules.worker import Worker
from maxclique_mpi.search.batches import Encoding
from maxclique_mpi.search.engines import Workbench, engine_of
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.frontier import WHOLE, Frontier
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.search.model.subproblems import Packed
from maxclique_mpi.search.portfolio.campaign import Campaign
from maxclique_mpi.search.portfolio.helping import Helping
from maxclique_mpi.search.portfolio.plan import Plan
from maxclique_mpi.system.signals import Signals
from maxclique_mpi.transports.base import KIND, PAYLOAD, SOURCE, Message, Transport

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


class Context(NamedTuple):
    """What a process's peers have in common."""

    problem: Problem
    options: Options
    incumbents: Incumbents
    transport: Transport
    signals: Signals
    supervisor: Supervision | None  # in the root's process
    encoding: Encoding | None = None  # of listed cliques


class Peer:
    def __init__(self, address: int, context: Context) -> None:
        problem, options, self.incumbents, self.transport = context[:4]
        self.supervisor = supervisor = context.supervisor if address == ROOT else None
        self.links = links = Links(address, self.transport, options.group_size)
        links.handlers[messages.STOP] = lambda _, payload: self._report_signal(int(payload[0]))
        seed = (options.seed * 1_000_003 + address) % 2**63
        bench = Workbench(problem, self.incumbents, self.transport, seed)
        self.worker = Worker(bench, self.transport, options.timeline)
        self._helping = Helping(bench, address, self.transport.peer_count)
        self._census = Census(links, self.incumbents, self._own_report, supervisor)
        self._news = IncumbentRelay(links, self.incumbents, supervisor)
        self._cliques: CliqueRelay | None = None
        if problem.keep_cliques:
            self._cliques = CliqueRelay(links, supervisor, context.encoding)
        self._signals: Signals | None = context.signals
        self._kind = SCHEDULES[options.schedule]
        self._services = Services(options, links, self.worker, self._news, self._pass_on_results)
        self._schedules: dict[int, Schedule] = {}
        self._turns = Turns()
        self._plans = PlanRelay(links, self.worker, self._schedules, self._follow)
        self._steering: Steering | None = None
        if supervisor and isinstance(campaign := supervisor.phases, Campaign):
            moves = self._kind.moves_workers
            self._steering = Steering(campaign, supervisor, self._plans, self._schedule, moves)
        if not problem.portfolio:
            self._schedule(WHOLE)
        self._started = False
        self._began = self.transport.now()
        self._stretching: Schedule | None = None
        self._wake_at = np.inf  # for a helper, or a frontier that waits for its turn

    # What a transport calls.

    def receive(self, message: Message) -> None:
        frontier, kind = divmod(int(message[KIND]), messages.KINDS)
        if kind != messages.WORK or self.links.children:  # a worker only queues more work
            self._stretching = None
        if kind == messages.CENSUS:
            self._news.pass_on()  # so that no child reports the work of a closed part
        self.links.count_received(kind)
        if kind in self.links.handlers:
            self.links.handlers[kind](int(message[SOURCE]), message[PAYLOAD:])
        elif not self._is_closed(frontier):
            self._schedule(frontier).handlers[kind](int(message[SOURCE]), message[PAYLOAD:])
        elif kind in messages.WITH_WORK:
            self._check_unproven(frontier)

    def step(self) -> bool:
        """Do a slice of whatever is due. False if there is nothing until a message or a timer."""
        if self._stretching and self._stretching.search_on():
            return True
        self._stretching, census = None, self._census
        if self._signals and self._signals.received:
            self._report_signal(self._signals.received)
            self._signals = None
        self._retire_closed()
        if self.supervisor and census.detail is None:
            self._supervise(self.supervisor)
        self._news.pass_on()
        if census.detail is Detail.FINAL or (self._cliques and self._cliques.waits(census.detail)):
            return False
        self._plans.report_if_due()
        active = self._work(slice_length(self.transport.now()) * self.transport.slice_factor)
        self._pass_on_results()
        if active or not self.supervisor or census.detail is not None:
            return active
        return any(s.phases and s.phase_finished() for s in self._schedules.values())

    @property
    def finished(self) -> bool:
        return self._census.finished

    @property
    def wake_time(self) -> float:
        """When `step` is due even without a message."""
        return np.inf if self._census.detail is not None else min(self._wake_at, self._duty_time)

    # The rest of a step.

    @property
    def _duty_time(self) -> float:
        return min(self._plans.due_at, self.supervisor.wake_time if self.supervisor else np.inf)

    def _schedule(self, frontier: int) -> Schedule:
        if frontier not in self._schedules:
            kind = self._kind
            if engine_of(frontier).exchanges or self.worker.problem.sweeps:
                from maxclique_mpi.schedules.exchange import ExchangeSchedule

                kind = ExchangeSchedule
            self._schedules[frontier] = kind(frontier, self._services)
            if frontier != WHOLE:
                self._schedules[frontier].follow(self._plans.plan)
        return self._schedules[frontier]

    def _follow(self, plan: Plan) -> None:
        self._turns.shares = plan.shares_of(self.links.address)
        for schedule in self._schedules.values():
            schedule.follow(plan)

    def _is_closed(self, frontier: int) -> bool:
        return frontier != WHOLE and self.incumbents.is_closed(Frontier.numbered(frontier).part)

    def _retire_closed(self) -> None:
        for frontier in list(filter(self._is_closed, self._schedules)):
            if not self._schedules.pop(frontier).phase_finished():
                self._check_unproven(frontier)
            self.worker.retire(frontier)

    def _check_unproven(self, frontier: int) -> None:
        """Work is dropped only if something else closed its part."""
        if self.incumbents.provers[Frontier.numbered(frontier).part] == [frontier, 1]:
            raise SolverError("the schedule ended with subproblems still open")

    def _work(self, seconds: float) -> bool:
        """Share every frontier's work, and then give a slice to one of them or to a helper."""
        schedules, sharing, ready = self._schedules, False, []
        for frontier, schedule in schedules.items():
            if not schedule.is_alone and schedule.share(seconds):
                sharing = True
            elif schedule.has_work():
                ready.append(frontier)
        now, plan, self._wake_at = self.transport.now(), self._plans.plan, np.inf
        main = schedules.get(self._turns.main)
        # Near the end everyone waits for the last pieces, and others' steps cannot be cut short.
        hurried = main is not None and main.in_endgame and main.frontier in ready
        if not (sharing or hurried or self._helping.finished):
            if runner := self._helping.due(now - self._began, seconds, plan, idle=not ready):
                self.worker.help(runner, seconds)
                return True
            self._wake_at = now + LONGEST_STRETCH * seconds
        chosen = self._turns.choose(ready, now - self._helping.spent, seconds, hurried)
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
            solitary = schedule.is_alone or schedule.peer_count == 1
            if not solitary or schedule.has_work() or self.transport.now() >= end:
                break
            if self._census.detail is not None or not schedule.advance():
                break
        if self.supervisor and schedule.is_alone and schedule.frontier == WHOLE:
            self._news.skip_history()
            self.supervisor.incumbent_improved(self.incumbents)
        self._stretching = schedule

    def _pass_on_results(self) -> None:
        if self._cliques:
            for cliques in self.worker.take_cliques():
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
        detail = supervisor.census_due(self.transport.now())
        if detail is not None:
            self._census.start(detail)

    def _open_subproblems(self) -> list[Packed]:
        """With their frontiers' tags."""
        work = [(f, packed) for f, s in self._schedules.items() for packed in s.open_subproblems()]
        for message in self.links.held or ():
            frontier, kind = divmod(int(message[KIND]), messages.KINDS)
            if kind in messages.WITH_WORK and frontier in self._schedules:
                work.append((frontier, self._schedules[frontier].subproblems_in(kind, message)))
        parked = self._steering.campaign.parked() if self._steering else []
        return [*(subproblems.tagged(packed, frontier) for frontier, packed in work), *parked]

    def _own_report(self, detail: Detail) -> Report:
        self._retire_closed()
        for schedule in self._schedules.values():
            schedule.revise()  # a checkpoint must not count a class as started on a wrong guess
        worker, links, report = self.worker, self.links, Report.empty()
        busy = int(1e9 * sum(worker.seconds))
        working = any(schedule.has_work() for schedule in self._schedules.values())
        counters = [links.address, links.sent, links.received, worker.nodes, busy, working]
        report.counters = np.array(counters, np.int64)
        report.subproblems = subproblems.join(self._open_subproblems())
        if detail >= Detail.SNAPSHOT and worker.problem.goal.only_counts:
            report.tallies = worker.tallies()
        if detail is Detail.FINAL:
            report.timeline = worker.timeline(links.address)
            report.engines = worker.accounts(self._helping.runners)
        return report
