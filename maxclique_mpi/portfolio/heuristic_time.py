"""A worker gives each heuristic the effort that it asks for by its own results."""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from maxclique_mpi.heuristics.contract import Finding, Heuristic, Turn
from maxclique_mpi.heuristics.team import Team
from maxclique_mpi.heuristics.tuning import OUTDONE, ROUTINE
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import switched_on
from maxclique_mpi.portfolio import tuning
from maxclique_mpi.portfolio.placement import Plan
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.switches import is_off
from maxclique_mpi.system.deadline import LONGEST_CALL, Deadline, OutOfTime


def is_hopeless(lateness: float, options: Options) -> bool:
    """A run that saves its work means to go on, so its proof need not end in time."""
    return lateness > tuning.HOPELESS_FACTOR and not options.checkpoint


class HeuristicRunner:
    """It takes a heuristic through the open co-components in turn, or runs it on the team."""

    def __init__(self, heuristic: Heuristic, context: SolverContext, team: Team) -> None:
        self.heuristic, self._clock, self._team = heuristic, context.clock, team
        self._others = [h for h in context.engines.heuristics if not is_off(h.name)]
        count = len(context.problem.component_ends)
        indices = ((team.address + turn) % count for turn in range(count))
        self._waiting = iter([team]) if heuristic.pool else map(context.component, indices)
        self._attempts: deque[tuple[Any, Turn, Iterator[Finding]]] = deque()
        self._deadline = Deadline(context.clock, context.ends_at)
        self.effort = ROUTINE
        self.spent, self.proof_left, self.rests_until = 0.0, math.inf, 0.0
        self.cliques = self.bounds = 0
        self.reached = -1  # The incumbents added up to this after its last find.
        self.worked = self.finished = False

    def run(self, nodes: int, seconds: float) -> None:
        """Run a slice. A heuristic that runs out of memory is given up, since none is needed."""
        started = self._clock.now()
        try:
            with self._deadline.polling():
                self._run(nodes, started + seconds)
        except (MemoryError, OutOfTime):
            self._attempts.clear()
            self.finished = True
        self.spent += self._clock.now() - started

    def _run(self, nodes: int, end: float) -> None:
        if not self._choose_component():
            return
        (component, turn, steps), now = self._attempts[0], self._clock.now()
        while nodes > 0 and turn.rests_until <= now < end:
            turn.budget, turn.proof_left = (nodes, end - now), self.proof_left
            if (finding := next(steps, None)) is None:
                self._attempts.popleft()
                return
            self.effort, self.worked, self.rests_until = finding.effort, True, turn.rests_until
            self._clock.charge(cost := max(1, finding.nodes))
            nodes, before, now = nodes - cost, now, self._clock.now()
            turn.spent += now - before
            if finding.clique and component.value_of(finding.clique) > component.incumbent:
                component.offer(finding.clique)
                self._count(1, 0)
                return

    def is_ready(self, now: float, plan: Plan) -> bool:
        """A team's heuristic starts only in a search that looks long enough to repay that."""
        if self.spent or not self.heuristic.pool or plan.lateness > 1:
            return not self.finished and now >= self.rests_until
        if now < self.heuristic.waits:  # Counting the conflicts would cost a short search too much.
            return False
        affordable = plan.proof_left / self._team.worker_count / tuning.NOT_WORTH_LOADING
        return self.heuristic.waits + self._team.start_seconds <= min(now, affordable)

    def pool(self) -> None:
        with suppress(MemoryError, OutOfTime), self._deadline.polling():
            self._count(*self.heuristic.pool(self._team) if self.heuristic.pool else (0, 0))

    def _count(self, cliques: int, bounds: int) -> None:
        self.cliques, self.bounds = self.cliques + cliques, self.bounds + bounds
        self.reached = int(self._team.values.sum()) if cliques else self.reached

    def _is_wanted(self, component: Any) -> bool:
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
    def __init__(self, context: SolverContext, options: Options, seat: range, earlier: float):
        """`seat` runs from the worker's address to the number of workers."""
        self.runners: list[HeuristicRunner] = []
        if context.problem.heuristic:
            self._team = Team(context.component(0), context.clock, seat, context.ends_at)
            may_bound = options.engines is None and switched_on(options, "reductions")
            table = (h for h in context.engines.heuristics if may_bound or not h.bounds)
            self.runners = [
                HeuristicRunner(h, context, self._team) for h in table if not is_off(h.name)
            ]
        self._context, self._count, self._earlier = context, seat.stop, earlier
        self._elsewhere = self._turn_ends = self._pool_at = self._longest_pause = 0.0
        self._options = options
        self._pooled = 0  # The journal was so long at the last pooling.
        self._claimed = dict.fromkeys(self.runners, 0.0)

    @property
    def spent(self) -> float:
        return sum(runner.spent for runner in self.runners)

    @property
    def finished(self) -> bool:
        return all(runner.finished for runner in self.runners)

    def pool(self) -> None:
        """The root pools the teams' new bulletins, for at most a part of its time."""
        knowledge, clock = self._context.knowledge, self._context.clock
        if not knowledge.bulletins or self._pooled == len(knowledge.journal):
            return
        if (started := clock.now()) >= self._pool_at:
            self._pooled = len(knowledge.journal)
            for runner in self.runners:
                runner.pool()
            pause = (clock.now() - started) / tuning.POOLING_FRACTION * (self._count > 1)
            self._pool_at = min(started + pause, self._context.ends_at)

    def due(self, elapsed: float, seconds: float, plan: Plan, idle: bool) -> HeuristicRunner | None:
        """Return the one that should have the next slice, if any.

        On a huge graph one node outlasts many slices, so the heuristics get several in a row.
        """
        spent, proof_left, now = self.spent, plan.proof_left, self._context.clock.now()
        elsewhere = elapsed - spent
        if (pause := elsewhere - self._elsewhere) >= seconds / 2 or (idle and not spent):
            self._elsewhere = elsewhere
            self._turn_ends = spent + tuning.MOST_HEURISTIC_RATIO * pause
        # A long step of an engine must not come between the heuristics and their last results.
        self._longest_pause = min(max(self._longest_pause, pause), LONGEST_CALL / 2)
        ending = plan.lateness > 1 and now + 2 * self._longest_pause >= self._context.ends_at
        ready = [runner for runner in self.runners if runner.is_ready(now, plan)]
        if (spent >= self._turn_ends and not ending) or not ready:
            return None
        credit = math.inf if ending else elsewhere
        if plan.lateness > 1 and (runner := self._by_claim(ready, plan, credit, seconds)):
            return runner
        for runner in sorted(ready, key=lambda runner: runner.spent):
            runner.proof_left = proof_left / self._count
            effort = OUTDONE if runner.effort is ROUTINE and self._team_leads() else runner.effort
            allowance, earlier = effort.allowance, self._earlier
            allowed = allowance(earlier + elsewhere * self._count, proof_left)
            allowed = (allowed - allowance(earlier, proof_left)) / self._count
            # After the first, a slice must be earned in full: the overdrafts of many add up.
            if (runner.spent and runner.spent + seconds) < allowed:
                return runner
        return None

    def _team_leads(self) -> bool:
        finders = (runner for runner in self.runners if runner.heuristic.pool and runner.cliques)
        return any(runner.reached == self._team.values.sum() for runner in finders)

    def _by_claim(
        self, ready: list[HeuristicRunner], plan: Plan, elsewhere: float, seconds: float
    ) -> HeuristicRunner | None:
        """Divide the time by the claims. The finder of the best clique has a claim for that too."""
        best, claimed = int(self._team.values.sum()), self._claimed
        claims = {r: max(r.effort.claim, tuning.LEADER_CLAIM * (r.reached == best)) for r in ready}
        if not is_hopeless(plan.lateness, self._options):
            # The proof may yet end, so one that is not gaining gets only a little.
            most = 0.0 if self._options.checkpoint else tuning.LEADER_FRACTION * elsewhere
            claims = {
                runner: claim
                for runner, claim in claims.items()
                if claim > tuning.LEADER_CLAIM or (runner.reached == best and runner.spent < most)
            }
        if not claims or self.spent >= max(1, sum(claims.values())) * elsewhere:
            return None
        runner = min(claims, key=claimed.__getitem__)
        claimed[runner] += seconds / claims[runner]
        for other in claimed:  # One that has rested does not make up for it.
            claimed[other] = max(claimed[other], claimed[runner] - seconds / claims[runner])
        return runner
