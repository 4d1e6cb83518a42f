"""Take turns among the roles that a worker holds.

There is one finder, and only it adds facts. While it is stalled, two guessers ask for a set that
meets the bound, here or on whichever worker takes them. The next fact ends them.
"""

import math
import time
from collections import deque
from collections.abc import Iterator

from maxclique_core.search.subproblem_header import HEADER
from maxclique_mpi.engines.core_guided import tuning
from maxclique_mpi.engines.core_guided.roles import FIND, LEARN, WALK, role
from maxclique_mpi.engines.core_guided.solvers import Solvers
from maxclique_mpi.model.incumbents import Find
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.queue import SubproblemQueue
from maxclique_mpi.search.shared_pool import SharedPool


class CoreGuided(SubproblemQueue):
    def __init__(self, shared: SharedPool, has_solver: bool) -> None:
        super().__init__()
        self._shared, self._solvers = shared, Solvers(shared, has_solver)
        #: Each role has the facts that it builds on, and its steps, which yield their cost.
        self._running: dict[int, tuple[int, Iterator[int]]] = {}
        self._guessed_at = 0

    def run(self, nodes: int, seconds: float = 1e9, weight: float = math.inf) -> Find | None:
        component, solvers = self._shared.component, self._solvers
        end = time.perf_counter() + seconds
        while self.queue and nodes > 0:
            if solvers.too_late and self._shared.fact(0) is not None:  # Regrouping may go on.
                self._shared.clock.charge(tuning.WAITING_NODES)
                break
            which, facts = self.take_first()[HEADER:].tolist()
            cost = self._step(which, facts)
            self._shared.clock.charge(cost)
            self.nodes, nodes = self.nodes + 1, nodes - cost
            if found := solvers.take_find():
                return component.slot, component.value_of(found), component.in_problem(found)
            if time.perf_counter() >= end:
                break
        return None

    def _step(self, which: int, facts: int) -> int:
        """Put the role back, unless it has ended. Return the cost."""
        shared, solvers = self._shared, self._solvers
        if shared.component.gap <= 0 or (which != FIND and shared.fact(facts) is not None):
            self._running.pop(which, None)
            return 1
        if facts and shared.fact(facts - 1) is None:  # It is on its way.
            self.add(role(shared.component, which, facts))
            return tuning.WAITING_NODES
        if self._running.get(which, (None,))[0] != facts:
            self._running[which] = facts, solvers.steps(which, facts)
        steps = self._running.pop(which)[1]
        cost = next(steps, None)
        if cost is None and which != FIND:
            return 1
        facts = solvers.facts if which == FIND else facts
        self._running[which] = facts, steps
        self.add(role(shared.component, which, facts))
        if which == FIND and solvers.stalled and self._guessed_at != facts:
            self._guessed_at = facts
            for guess in (LEARN, WALK):
                self.add(role(shared.component, guess, facts))
        return tuning.WAITING_NODES if cost is None else max(1, cost)

    def split(self) -> Packed:
        """Donate every guesser beside the finder, which would lose the core that it is seeking."""
        self.queue = deque(sorted(self.queue, key=lambda held: held[HEADER]))
        return self.take_last(max(0, len(self.queue) - 1))
