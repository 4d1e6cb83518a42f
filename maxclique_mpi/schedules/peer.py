"""The work loop that every schedule shares.

A peer is one search thread. Its transport calls `receive` for each message and `step` in between.
Peer 0 is the root of the tree and has the supervisor.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from maxclique_mpi.options import Options
from maxclique_mpi.schedules import messages
from maxclique_mpi.schedules.census import Census
from maxclique_mpi.schedules.incumbents import IncumbentRelay
from maxclique_mpi.schedules.links import ROOT, Links
from maxclique_mpi.schedules.listing import CliqueRelay
from maxclique_mpi.schedules.reports import Detail, Report
from maxclique_mpi.schedules.supervision import Supervision
from maxclique_mpi.schedules.worker import SEARCH, Worker
from maxclique_mpi.search.batches import Encoding
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.search.model.subproblems import Packed
from maxclique_mpi.search.phases import Phase
from maxclique_mpi.search.portfolio import Portfolio
from maxclique_mpi.system.signals import Signals
from maxclique_mpi.transports.base import KIND, Message, Transport

# A slice's length from so many seconds into the run on. Short runs need quick reactions, and long
# ones few interruptions: a whole step costs some 70 microseconds.
SLICES = ((3.0, 0.005), (0.05, 0.002), (0.0, 0.001))
# While nothing else is due, a schedule may search on for a stretch without whole steps. It lasts
# this part of the time searched so far, since it makes the side engines that late ...
STRETCH_SHARE = 1 / 2
# ... and at most so many slices, since it does the same to a signal.
LONGEST_STRETCH = 8
# A peer that has waited so long for work gives its time to the side engines.
SPARE_AFTER = 0.05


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


class Peer(ABC):
    def __init__(self, address: int, context: Context) -> None:
        problem, incumbents = context.problem, context.incumbents
        self.address, self.options, self.transport = address, context.options, context.transport
        self.incumbents, self.peer_count = incumbents, self.transport.peer_count
        self.supervisor = context.supervisor if address == ROOT else None
        self.links = links = Links(address, self.transport, self.options.group_size)
        self.position, self.parent, self.children = links.position, links.parent, links.children
        self.send, self.handlers = links.send, links.handlers
        self.handlers[messages.STOP] = lambda _, payload: self._report_signal(int(payload[0]))
        self.worker = Worker(problem, incumbents, self.transport, self.options.timeline)
        self.search = self.worker.new_search()
        self._portfolio = Portfolio(
            problem,
            incumbents,
            self.transport,
            self.options.seed,
            address,
            self.peer_count,
            self.transport.threads,
        )
        self._census = Census(links, incumbents, self._own_report, self.supervisor)
        self.news = IncumbentRelay(links, incumbents, self.supervisor)
        self._cliques: CliqueRelay | None = None
        if problem.keep_cliques:
            self._cliques = CliqueRelay(links, self.supervisor, context.encoding)
        self._signals: Signals | None = context.signals
        self._started = self._has_shared = False
        self._head_start: float | None = None  # what is left of it, while the root works alone
        self.endgame_until = 0.0  # in seconds searched; until then the side engines rest
        self.stretch = 0.0  # the length of a stretch that starts now
        self.stretch_end = 0.0  # whatever needs a whole step sets this to 0
        self._spare_from = np.inf  # when a peer without work turns to its side engines

    # What a schedule supplies.

    @abstractmethod
    def distribute(self, packed: Packed) -> None:
        """At the root: start sharing out a phase's subproblems."""

    @abstractmethod
    def work(self, seconds: float) -> bool:
        """Search and share for one slice. False if only a message can bring more to do."""

    @abstractmethod
    def phase_finished(self) -> bool:
        """At the root: is every subproblem of the phase accounted for?"""

    @abstractmethod
    def subproblems_in(self, message: Message) -> Packed:
        """The work that a message would hand over."""

    def search_on(self) -> bool:
        """Within a stretch: search until the next look at the messages. False if a step is due."""
        return False

    def stored_subproblems(self) -> list[Packed]:
        """Work that is in neither a search nor a message."""
        return []

    # What a transport calls.

    def receive(self, message: Message) -> None:
        if message[KIND] != messages.WORK or self.children:  # a worker only queues more work
            self.stretch_end = 0.0
        self.links.receive(message)

    def step(self) -> bool:
        """Do a slice of whatever is due. False if there is nothing until a message or a timer."""
        if self.stretch_end and self.search_on():
            return True
        self.stretch_end = 0.0
        census = self._census
        if self._signals and self._signals.received:
            self._report_signal(self._signals.received)
            self._signals = None
        if self.supervisor and census.detail is None:
            self._supervise(self.supervisor)
        self.news.pass_on()
        if census.detail is Detail.FINAL or (self._cliques and self._cliques.waits(census.detail)):
            return False
        seconds = slice_length(self.transport.now()) * self.transport.slice_factor
        if self.supervisor and self._head_start is not None:
            self._search_alone(self.supervisor, self._head_start, seconds)
            return True
        searched = self.worker.seconds[SEARCH]
        self.stretch = max(seconds, min(STRETCH_SHARE * searched, LONGEST_STRETCH * seconds))
        if self._portfolio.runners and not (self.search.idle or self.in_endgame):
            seconds = self._run_side_engines(seconds)
        active = not seconds or self.work(seconds)
        if self._portfolio.runners and not self.children:
            active = self._use_spare_time(active, seconds)
        self.pass_on_results()
        return active or (self.supervisor is not None and census.detail is None and self._idle())

    @property
    def finished(self) -> bool:
        return self._census.finished

    @property
    def wake_time(self) -> float:
        """When `step` is due even without a message."""
        if self._census.detail is not None:
            return np.inf
        return self.supervisor.wake_time if self.supervisor else self._spare_from

    # The rest of a step.

    @property
    def in_endgame(self) -> bool:
        return self.worker.seconds[SEARCH] < self.endgame_until

    def pass_on_results(self) -> None:
        """Send listed cliques to the root, and new incumbents along the tree.

        A schedule calls this before it reports work as done, so results arrive before that does.
        """
        if self._cliques:
            for cliques in self.worker.take_cliques():
                self._cliques.deliver(cliques)
        self.news.pass_on()

    def begin_stretch(self) -> None:
        if not self._cliques:  # they leave in every step
            self.stretch_end = min(self.transport.now() + self.stretch, self.wake_time)

    def start_overlapping_phase(self) -> bool:
        """At the root: start a phase that need not wait for the running ones, if there is one."""
        if not (self.supervisor and self._has_shared):
            return False
        phase = self.supervisor.phases.overlapping_phase(self.incumbents)
        self._begin(phase)
        return phase is not None

    def _run_side_engines(self, seconds: float) -> float:
        """Returns the length of the main search's slice."""
        self._portfolio.note_slice(self.worker.longest_slice)
        self.worker.longest_slice = 0.0
        progress = self.worker.seconds[SEARCH], self.search.share_done
        due, main_seconds = self._portfolio.due(*progress, seconds, self._census.hopeless)
        for runner in due:
            self.worker.run_beside(runner, seconds)
            self.stretch = main_seconds
        return main_seconds

    def _use_spare_time(self, active: bool, seconds: float) -> bool:
        """The main search may have too little to share. Returns whether the peer is active."""
        if not (active or self.supervisor) and (opener := self._portfolio.opener()):
            self.worker.run_beside(opener, seconds)  # while the first work is on its way
        runners = [] if active or self.supervisor else self._portfolio.unfinished_proofs()
        if not runners:
            self._spare_from = np.inf
            return active
        now = self.transport.now()
        self._spare_from = min(self._spare_from, now + SPARE_AFTER)
        if now < self._spare_from:
            return False
        self.worker.run_beside(min(runners, key=lambda runner: runner.spent), seconds)
        return True

    def _report_signal(self, number: int) -> None:
        if self.supervisor:
            self.supervisor.signalled(number)
        else:
            self.send(ROOT, messages.STOP, number)

    def _idle(self) -> bool:
        return self.search.idle and self.phase_finished()

    def _supervise(self, supervisor: Supervision) -> None:
        if not self._started:
            self._started = True
            self._begin(supervisor.phases.first_phase(self.incumbents))
            self.news.skip_history()
            supervisor.incumbent_improved(self.incumbents)
        if self._idle():
            phase = supervisor.phases.next_phase(self.incumbents)
            supervisor.exhausted |= phase is None
        else:
            phase = supervisor.phases.revision(self.incumbents)
        self._begin(phase)
        detail = supervisor.census_due(self.transport.now())
        if detail is not None:
            self._census.start(detail)

    def _begin(self, phase: Phase | None) -> None:
        if phase is None:
            return
        if self.peer_count == 1 or (phase.head_start and not self._has_shared):
            self.incumbents.raise_to(phase.values, phase.first_slot)
            self.search.add(phase.subproblems)
            if self.peer_count > 1 and len(phase.subproblems):
                self._head_start = phase.head_start
            return
        self._end_head_start()
        if len(phase.values):
            self.news.announce(phase.first_slot, phase.values)
        if len(phase.subproblems):
            self._has_shared = True
            self.distribute(phase.subproblems)
        if self._cliques:  # opening may have listed some, and a census may come next
            self.pass_on_results()

    def _search_alone(self, supervisor: Supervision, left: float, seconds: float) -> None:
        """Nothing is sent: the others get the values when they get work."""
        started = self.worker.seconds[SEARCH]
        limit = started + min(seconds, left)
        while not self.search.idle and (searched := self.worker.seconds[SEARCH]) < limit:
            self.worker.run(self.search, limit - searched)
            self.search.add(self.search.take_spawned())  # a thief's search stacks its nodes
        self._head_start = left - (self.worker.seconds[SEARCH] - started)
        self.news.skip_history()
        supervisor.incumbent_improved(self.incumbents)
        if self._head_start <= 0 and not self.search.idle:
            self._begin(Phase(self.search.abandon()))

    def _end_head_start(self) -> None:
        if self._head_start is not None:
            self._head_start = None
            self.news.announce(0, self.incumbents.values.copy())

    def _own_report(self, detail: Detail) -> Report:
        if self.supervisor:  # a checkpoint must not count a class as started on a wrong assumption
            self._begin(self.supervisor.phases.revision(self.incumbents))
        worker, links, report = self.worker, self.links, Report.empty()
        held = [self.subproblems_in(message) for message in links.held or ()]
        work = [*worker.open_subproblems(), *self.stored_subproblems(), *held]
        busy = int(1e9 * sum(worker.seconds))
        counters = [self.address, links.sent, links.received, worker.nodes, busy]
        report.counters = np.array([*counters, not self.search.idle], np.int64)
        report.subproblems = subproblems.join(work)
        if detail >= Detail.SNAPSHOT and worker.problem.goal.only_counts:
            report.tallies = worker.tallies()
        if detail is Detail.FINAL:
            report.timeline = worker.timeline(self.address)
            report.engines = worker.accounts(self._portfolio.runners)
        return report
