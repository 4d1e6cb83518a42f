"""A worker has a schedule for each node pool that it has heard of, until the pool is of no use."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager

from maxclique_mpi.errors import SolverError
from maxclique_mpi.memory import bytes_wanted
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.knowledge import Reason, Withdrawal
from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.transports.base import KIND, PAYLOAD, SOURCE, Message
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.portfolio.turns import Turns


def schedule_class(name: str) -> type[Schedule]:
    """Each is in the module of its name, and is loaded only when it is used."""
    module = importlib.import_module(f"maxclique_mpi.parallel.{name}")
    return getattr(module, f"{name.capitalize()}Schedule")


class Schedules:
    def __init__(self, services: Services) -> None:
        self._services, self.context = services, services.executor.context
        self._knowledge = self.context.knowledge
        self.kind = schedule_class(services.options.schedule)
        self.active: dict[int, Schedule] = {}
        self.plan, self.turns = Plan(), Turns()

    def of(self, pool: int) -> Schedule:
        if pool not in self.active:
            kind = self.context.engines.of_pool(pool).schedule(self.kind)
            self.active[pool] = kind(pool, self._services)
            self.active[pool].follow(self.plan)
        return self.active[pool]

    def follow(self, plan: Plan) -> None:
        self.plan = plan
        self.turns.follow(plan.fractions_of(self._services.links.address))
        for schedule in self.active.values():
            schedule.follow(plan)

    @contextmanager
    def guard(self, pool: int) -> Iterator[None]:
        """Withdraw a node pool whose work runs out of memory, since some of it may now be lost.

        The schedule goes at once, so this worker never says that it has finished the pool's work.
        The withdrawal is knowledge, so every later snapshot has it, even while messages are held.
        """
        try:
            yield
        except MemoryError as error:
            self._knowledge.withdraw(Withdrawal(pool, bytes_wanted(error)))
            self.active.pop(pool, None)

    def receive(self, pool: int, kind: int, message: Message) -> None:
        if not self._is_over(pool):
            with self.guard(pool):
                self.of(pool).handlers[kind](int(message[SOURCE]), message[PAYLOAD:])
        elif kind in messages.WITH_WORK:
            self._check_not_exhausted(pool)

    def _is_over(self, pool: int) -> bool:
        closed = self._knowledge.incumbents.is_closed(NodePool.numbered(pool).component)
        return closed or pool in self._knowledge.withdrawals

    def retire(self) -> None:
        """Drop the pools that are withdrawn, or whose co-component is closed."""
        for pool in list(filter(self._is_over, self.active)):
            if not self.active.pop(pool).phase_finished():
                self._check_not_exhausted(pool)
            self.context.component(NodePool.numbered(pool).component).forget_graph()

    def _check_not_exhausted(self, pool: int) -> None:
        bound = self._knowledge.bounds.get(NodePool.numbered(pool).component)
        if bound and (bound.reason, bound.pool) == (Reason.EXHAUSTION, pool):
            raise SolverError("the schedule ended with subproblems still open")

    def open_subproblems(self) -> Packed:
        """Tag and join all of this worker's open work, that in held messages included."""
        self.retire()
        held = [(*divmod(int(m[KIND]), messages.KINDS), m) for m in self._services.links.held or ()]
        work = []
        for pool, schedule in list(self.active.items()):
            with self.guard(pool):
                schedule.revise()  # A checkpoint must not count a phase as begun on a wrong guess.
                pieces = schedule.open_subproblems() + [
                    schedule.subproblems_in(kind, message)
                    for owner, kind, message in held
                    if owner == pool and kind in messages.WITH_WORK
                ]
                work.append(subproblems.tagged(subproblems.join(pieces), pool))
        return subproblems.join(work)
