"""A worker gives each primal heuristic the effort that it asks for by its own results."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator

from maxclique_mpi.heuristics.contract import Finding, Heuristic, Turn
from maxclique_mpi.heuristics.tuning import ROUTINE
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import Find
from maxclique_mpi.portfolio import tuning
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.switches import is_off


class HeuristicRunner:
    """It takes a heuristic through the open co-components in turn."""

    def __init__(self, heuristic: Heuristic, context: SolverContext, first_component: int) -> None:
        self.heuristic, self._clock = heuristic, context.clock
        self._others = [h for h in context.engines.heuristics if not is_off(h.name)]
        count = len(context.problem.component_ends)
        indices = ((first_component + turn) % count for turn in range(count))
        self._waiting = map(context.component, indices)
        self._attempts: deque[tuple[CoComponent, Turn, Iterator[Finding]]] = deque()
        self.effort = ROUTINE
        self.spent, self.proof_left = 0.0, math.inf
        self.worked = self.finished = False

    def run(self, nodes: int, seconds: float) -> Find | None:
        """Run a slice. A heuristic that runs out of memory is given up, since none is needed."""
        try:
            return self._run(nodes, seconds)
        except MemoryError:
            self._attempts.clear()
            self.finished = True
            return None

    def _run(self, nodes: int, seconds: float) -> Find | None:
        started, found = self._clock.now(), None
        if self._choose_component():
            component, turn, steps = self._attempts[0]
            while not found and nodes > 0 and (left := started + seconds - self._clock.now()) > 0:
                turn.budget, turn.proof_left = (nodes, left), self.proof_left
                if (finding := next(steps, None)) is None:
                    self._attempts.popleft()
                    break
                self.effort, self.worked = finding.effort, True
                self._clock.charge(cost := max(1, finding.nodes))
                nodes -= cost
                value = component.value_of(finding.clique or [])
                if finding.clique and value > component.incumbent:
                    found = component.slot, value, component.in_problem(finding.clique)
            turn.spent += self._clock.now() - started
        self.spent += self._clock.now() - started
        return found

    def _is_wanted(self, component: CoComponent) -> bool:
        replaced = (other.replaces(self.heuristic, component) for other in self._others)
        return component.gap > 0 and not any(replaced)

    def _choose_component(self) -> bool:
        attempts = self._attempts = deque(a for a in self._attempts if self._is_wanted(a[0]))
        most = tuning.COMPONENTS_AT_ONCE
        while len(attempts) < most and (component := next(self._waiting, None)):
            if self._is_wanted(component) and self.heuristic.suits(component):
                attempts.append((component, turn := Turn(), self.heuristic.steps(component, turn)))
                break  # Looking at a co-component takes time too.
        attempts.rotate(-1)
        self.finished = not attempts
        return bool(attempts)


class HeuristicTime:
    def __init__(
        self, context: SolverContext, address: int, worker_count: int, earlier: float
    ) -> None:
        table = context.engines.heuristics if context.problem.heuristic else []
        self.runners = [HeuristicRunner(h, context, address) for h in table if not is_off(h.name)]
        self._count, self._earlier = worker_count, earlier
        self._elsewhere = self._turn_ends = 0.0

    @property
    def spent(self) -> float:
        return sum(runner.spent for runner in self.runners)

    @property
    def finished(self) -> bool:
        return all(runner.finished for runner in self.runners)

    def due(self, elapsed: float, seconds: float, plan: Plan, idle: bool) -> HeuristicRunner | None:
        """Return the one that should have the next slice, if any.

        On a huge graph one node outlasts many slices, so the heuristics get several in a row.
        """
        spent, proof_left, hopeless = self.spent, plan.proof_left, plan.hopeless
        elsewhere = elapsed - spent
        if (pause := elsewhere - self._elsewhere) >= seconds / 2 or (idle and not spent):
            self._elsewhere = elsewhere
            self._turn_ends = spent + tuning.MOST_HEURISTIC_RATIO * pause
        if spent >= self._turn_ends:
            return None
        for runner in sorted(self.runners, key=lambda runner: runner.spent):
            runner.proof_left = proof_left / self._count
            allowance, earlier = runner.effort.allowance, self._earlier
            allowed = allowance(earlier + elsewhere * self._count, proof_left)
            allowed = (allowed - allowance(earlier, proof_left)) / self._count
            # After the first, a slice must be earned in full: the overdrafts of many add up.
            earned = (runner.spent and runner.spent + seconds) < allowed
            if not runner.finished and (earned or (hopeless and spent < elsewhere)):
                return runner
        return None
