"""A schedule is one worker's side of distributing one node pool. The root's feeds in the phases."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.executor import SEARCH, Executor
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.news import NewsRelay
from maxclique_mpi.parallel.transports.base import PAYLOAD, Message
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.contract import Search
from maxclique_mpi.search.phases import Phase, Phases


class Services(NamedTuple):
    """A worker's schedules have these in common."""

    options: Options
    links: Links
    executor: Executor
    news: NewsRelay
    #: This sends listed cliques to the root, and the news along the tree. A schedule
    #: calls it before it reports work as done, so that results arrive before that does.
    pass_on_results: Callable[[], None]


class Schedule(ABC):
    name: str
    #: If it can take work back from a worker, then workers can serve different node pools.
    moves_workers = False

    def __init__(self, pool: int, services: Services) -> None:
        self.options, self.links, self.executor, self.news, self.pass_on_results = services
        self.pool, self.engine = pool, self.executor.context.engines.of_pool(pool)
        links = self.links
        self.address, self.transport = links.address, links.transport
        self.position, self.parent, self.children = links.position, links.parent, links.children
        self.worker_count, self.incumbents = self.transport.worker_count, self.executor.incumbents
        self.handlers: dict[int, Callable[[int, Message], None]] = {}
        self.account = self.executor.pool_accounts[pool]
        self.search = self.executor.new_search(pool)
        self._weight_given_up = 0.0
        self.stretch_end = 0.0  # Whatever needs a whole step sets this to 0.
        self.endgame_until = 0.0  # The worker does nothing else until it has searched so long.
        # Only the root uses the rest.
        self.phases: Phases | None = None
        self._has_distributed = False
        self._head_start: float | None = None  # So much is left, while the root works alone.

    # A subclass supplies these.

    @abstractmethod
    def distribute(self, packed: Packed) -> None:
        """Start distributing a phase's subproblems from the root."""

    @abstractmethod
    def balance(self, seconds: float) -> bool:
        """Ask for work and give it, and tell if more of that is due before any searching."""

    @abstractmethod
    def work(self, seconds: float, stretch_end: float) -> None:
        """Search for one slice. It may then go on until `stretch_end`, by `search_on`."""

    @abstractmethod
    def phase_finished(self) -> bool:
        """Tell the root whether every subproblem of the phase is accounted for."""

    def subproblems_in(self, kind: int, message: Message) -> Packed:
        """Return the work that a held message would hand over."""
        return message[PAYLOAD:]

    def has_work(self) -> bool:
        return not self.search.idle

    def search_on(self) -> bool:
        """Search on within a stretch, until the next look at the messages, unless a step is due."""
        return False

    def open_subproblems(self) -> list[Packed]:
        return [] if self.search.idle else [self.search.open_subproblems()]

    def cancel(self, first_slot: int) -> None:  # noqa: B027
        """Drop overlapping phases that will be started again, if there can be any."""

    def follow(self, plan: Plan) -> None:  # noqa: B027
        """Hear who in this subtree is to work on the node pool."""

    # A subclass may use these.

    def send(self, destination: int, kind: int, *numbers: int, tail: Message | None = None) -> None:
        self.links.send(destination, kind + messages.KINDS * self.pool, *numbers, tail=tail)

    def run(
        self, search: Search, seconds: float, activity: int = SEARCH, weight: float = 1e9
    ) -> bool:
        nodes, seconds = self.transport.budget(seconds)
        return self.executor.run(self.account, search, nodes, seconds, activity, weight)

    def abandon(self) -> Packed:
        before, packed = self.search.weight_done, self.search.abandon()
        self._weight_given_up += self.search.weight_done - before
        return packed

    @property
    def weight_done(self) -> float:
        return self.search.weight_done - self._weight_given_up

    @property
    def in_endgame(self) -> bool:
        return self.account.searched < self.endgame_until

    def expect_the_end(self) -> None:
        until = self.account.searched * (1 + tuning.ENDGAME_FRACTION)
        if until > 2 * self.endgame_until:
            self.endgame_until, self.stretch_end = until, 0.0

    # The root leads with these.

    @property
    def is_alone(self) -> bool:
        """A root that works alone sends nothing: the others get the values when they get work."""
        return self._head_start is not None

    def lead(self, phases: Phases) -> None:
        self.phases = phases
        self._begin(phases.first_phase(self.incumbents))

    def advance(self) -> bool:
        """Begin the next phase if it is due, and tell whether any is left."""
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
        if not (self.phases and self._has_distributed):
            return False
        self._begin(phase := self.phases.overlapping_phase(self.incumbents))
        return phase is not None

    def _begin(self, phase: Phase | None) -> None:
        if phase is None:
            return
        if phase.cancels_from is not None and self._has_distributed:
            self.cancel(phase.cancels_from)
        if self.worker_count == 1 or (phase.head_start and not self._has_distributed):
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
            self._has_distributed = True
            self.distribute(phase.subproblems)
        if self.executor.problem.keep_cliques:  # Opening may have listed some before a snapshot.
            self.pass_on_results()

    def search_alone(self, seconds: float) -> None:
        assert self._head_start is not None
        started = self.account.searched
        limit = started + min(seconds, self._head_start)
        while not self.search.idle and self.account.searched < limit:
            self.run(self.search, limit - self.account.searched)
            self.search.add(self.search.take_spawned())  # A thief's search stacks its nodes.
        self._head_start -= self.account.searched - started
        if self._head_start <= 0 and not self.search.idle:
            self._begin(Phase(self.abandon()))
