"""A worker's time for the helpers. Each gets the effort that it declares, by its own results."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator

from maxclique_mpi.search import helpers
from maxclique_mpi.search.engines import Workbench
from maxclique_mpi.search.helpers.interface import ROUTINE, Finding, Helper, Turn
from maxclique_mpi.search.model.incumbents import Entry
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.portfolio.campaign import PARTS_AT_ONCE
from maxclique_mpi.search.portfolio.plan import Plan

# The helpers' time for each second of the exact engines, at most.
MOST_RATIO = 3.0


class HelperRunner:
    """It takes a helper through the open parts in turn."""

    def __init__(self, helper: Helper, bench: Workbench, first_part: int) -> None:
        self.helper, self._clock = helper, bench.clock
        count = len(bench.problem.part_ends)
        self._waiting = (bench.part((first_part + turn) % count) for turn in range(count))
        self._attempts: deque[tuple[Part, Turn, Iterator[Finding]]] = deque()
        self.effort = ROUTINE
        self.spent, self.proof_left = 0.0, math.inf
        self.worked = self.finished = False

    def run(self, nodes: int, seconds: float) -> Entry | None:
        """It charges the clock itself, step by step."""
        started, found = self._clock.now(), None
        if self._choose_part():
            part, turn, steps = self._attempts[0]
            while not found and nodes > 0 and (left := started + seconds - self._clock.now()) > 0:
                turn.budget, turn.proof_left = (nodes, left), self.proof_left
                if (finding := next(steps, None)) is None:
                    self._attempts.popleft()
                    break
                self.effort, self.worked = finding.effort, True
                self._clock.charge(cost := max(1, finding.nodes))
                nodes -= cost
                if finding.clique and (value := part.value_of(finding.clique)) > part.incumbent:
                    found = part.slot, value, part.in_problem(finding.clique)
            turn.spent += self._clock.now() - started
        self.spent += self._clock.now() - started
        return found

    def _choose_part(self) -> bool:
        attempts = self._attempts = deque(a for a in self._attempts if a[0].gap > 0)
        while len(attempts) < PARTS_AT_ONCE and (part := next(self._waiting, None)):
            if part.gap > 0 and self.helper.suits(part):
                attempts.append((part, turn := Turn(), self.helper.steps(part, turn)))
                break  # looking at a part takes time too
        attempts.rotate(-1)
        self.finished = not attempts
        return bool(attempts)


class Helping:
    def __init__(self, bench: Workbench, address: int, worker_count: int) -> None:
        table = helpers.HELPERS if bench.problem.heuristic else []
        self.runners = [HelperRunner(helper, bench, address) for helper in table]
        self._count, self._earlier = worker_count, bench.problem.earlier_seconds
        self._elsewhere = self._turn_ends = 0.0

    @property
    def spent(self) -> float:
        return sum(runner.spent for runner in self.runners)

    @property
    def finished(self) -> bool:
        return all(runner.finished for runner in self.runners)

    def due(self, elapsed: float, seconds: float, plan: Plan, idle: bool) -> HelperRunner | None:
        """The one that should have the next slice, if any.

        On a huge part one node outlasts many slices, so the helpers get several in a row.
        """
        spent, proof_left, hopeless = self.spent, plan.proof_left, plan.hopeless
        elsewhere = elapsed - spent
        if (pause := elsewhere - self._elsewhere) >= seconds / 2 or (idle and not spent):
            self._elsewhere, self._turn_ends = elsewhere, spent + MOST_RATIO * pause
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
