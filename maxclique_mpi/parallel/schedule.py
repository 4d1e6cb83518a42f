"""One worker's part in sharing out one node pool. At the root it also feeds in the phases."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from maxclique_mpi import engines
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.executor import SEARCH, Executor
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.news import NewsRelay
from maxclique_mpi.parallel.transports.base import Message
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.contract import Search
from maxclique_mpi.search.phases import Phase, Phases


class Services(NamedTuple):
    """What a worker's schedules have in common."""

    options: Options
    links: Links
    executor: Executor
    news: NewsRelay
    #: Sends listed cliques to the root, and new incumbents and facts along the tree. A schedule
    #: calls it before it reports work as done, so that results arrive before that does.
    pass_on_results: Callable[[], None]


class Schedule(ABC):
    #: Whether it can take work back from a worker, so that workers can serve different node pools.
    moves_workers = False

    def __init__(self, pool: int, services: Services) -> None:
        self.pool, self.engine = pool, engines.engine_of(pool)
        self.options, self.links, self.executor, self.news, self.pass_on_results = services
        links = self.links
        self.address, self.transport = links.address, links.transport
        self.position, self.parent, self.children = links.position, links.parent, links.children
        self.worker_count, self.incumbents = self.transport.worker_count, self.executor.incumbents
        self.handlers: dict[int, Callable[[int, Message], None]] = {}
        self.account = self.executor.account_of(pool)
        self.search = self.executor.new_search(pool)
        self._share_given_up = 0.0
        self.stretch_end = 0.0  # whatever needs a whole step sets this to 0
        self.endgame_until = 0.0  # in seconds searched; until then the worker does nothing else
        # At the root.
        self.phases: Phases | None = None
        self._has_shared = False
        self._head_start: float | None = None  # what is left of it, while the root works alone

    # What a schedule supplies.

    @abstractmethod
    def distribute(self, packed: Packed) -> None:
        """At the root: start sharing out a phase's subproblems."""

    @abstractmethod
    def share(self, seconds: float) -> bool:
        """Ask for work and give it. True if more of that is due, before any searching."""

    @abstractmethod
    def work(self, seconds: float, stretch_end: float) -> None:
        """Search for one slice. It may then go on until `stretch_end`, by `search_on`."""

    @abstractmethod
    def phase_finished(self) -> bool:
        """At the root: is every subproblem of the phase accounted for?"""

    @abstractmethod
    def subproblems_in(self, kind: int, message: Message) -> Packed:
        """The work that a message would hand over."""

    def has_work(self) -> bool:
        return not self.search.idle

    def search_on(self) -> bool:
        """Within a stretch: search until the next look at the messages. False if a step is due."""
        return False

    def open_subproblems(self) -> list[Packed]:
        return [] if self.search.idle else [self.search.open_subproblems()]

    def cancel(self, first_slot: int) -> None:  # noqa: B027
        """Drop overlapping phases that will be started again, if there can be any."""

    def follow(self, plan: Plan) -> None:  # noqa: B027
        """Hear who in this subtree is to work on the node pool."""

    # What it has.

    def send(self, destination: int, kind: int, *numbers: int, tail: Message | None = None) -> None:
        self.links.send(destination, messages.tagged(kind, self.pool), *numbers, tail=tail)

    def run(
        self, search: Search, seconds: float, activity: int = SEARCH, share: float = 1e9
    ) -> bool:
        nodes, seconds = self.transport.budget(seconds)
        return self.executor.run(self.account, search, nodes, seconds, activity, share)

    def abandon(self) -> Packed:
        before, packed = self.search.weight_done, self.search.abandon()
        self._share_given_up += self.search.weight_done - before
        return packed

    @property
    def weight_done(self) -> float:
        return self.search.weight_done - self._share_given_up

    @property
    def in_endgame(self) -> bool:
        return self.account.searched < self.endgame_until

    # At the root.

    @property
    def is_alone(self) -> bool:
        """Nothing is sent: the others get the values when they get work."""
        return self._head_start is not None

    def lead(self, phases: Phases) -> None:
        self.phases = phases
        self._begin(phases.first_phase(self.incumbents))

    def advance(self) -> bool:
        """Begin the next phase if it is due. False once none is left."""
        assert self.phases is not None
        if not self.phase_finished():
            self.revise()
            return True
        self._begin(phase := self.phases.next_phase(self.incumbents))
        return phase is not None

    def revise(self) -> None:
        if self.phases:
            self._begin(self.phases.revision(self.incumbents))

    def start_overlapping_phase(self) -> bool:
        """Start a phase that need not wait for the running ones, if there is one."""
        if not (self.phases and self._has_shared):
            return False
        self._begin(phase := self.phases.overlapping_phase(self.incumbents))
        return phase is not None

    def _begin(self, phase: Phase | None) -> None:
        if phase is None:
            return
        if phase.cancels_from is not None and self._has_shared:
            self.cancel(phase.cancels_from)
        if self.worker_count == 1 or (phase.head_start and not self._has_shared):
            self.incumbents.raise_to(phase.values, phase.first_slot)
            self.search.add(phase.subproblems)
            if self.worker_count > 1 and len(phase.subproblems):
                self._head_start = phase.head_start
            return
        if self._head_start is not None:
            self._head_start = None
            self.news.announce(0, self.incumbents.values.copy())
        if len(phase.values):
            self.news.announce(phase.first_slot, phase.values)
        if len(phase.subproblems):
            self._has_shared = True
            self.distribute(phase.subproblems)
        if (
            self.executor.problem.keep_cliques
        ):  # opening may have listed some, and a snapshot may follow
            self.pass_on_results()

    def search_alone(self, seconds: float) -> None:
        assert self._head_start is not None
        started = self.account.searched
        limit = started + min(seconds, self._head_start)
        while not self.search.idle and self.account.searched < limit:
            self.run(self.search, limit - self.account.searched)
            self.search.add(self.search.take_spawned())  # a thief's search stacks its nodes
        self._head_start -= self.account.searched - started
        if self._head_start <= 0 and not self.search.idle:
            self._begin(Phase(self.abandon()))
