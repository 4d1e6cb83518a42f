"""The portfolio's plans go down the tree, and progress comes up.

Progress only steers, so it needs no snapshot, and nobody waits for it.
"""

import math
from dataclasses import replace

import numpy as np

from maxclique_mpi.model.node_pool import Mark
from maxclique_mpi.model.subproblems import join
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.schedules import Schedules
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import Message
from maxclique_mpi.parallel.tuning import CHILD_WAIT
from maxclique_mpi.portfolio import tuning
from maxclique_mpi.portfolio.heuristic_time import is_hopeless
from maxclique_mpi.portfolio.placement import Placement, Plan


class PlanRelay:
    def __init__(self, links: Links, schedules: Schedules) -> None:
        self.links, self.schedules = links, schedules
        self.due_at = math.inf  # A report is due then, or at the root the next plan.
        self._reports: dict[int, Message] = {}  # Each child's latest is kept.
        links.handlers[messages.PLAN] = self._on_plan
        links.handlers[messages.PROGRESS] = self._reports.__setitem__

    def adopt(self, plan: Plan) -> None:
        self.due_at = self.links.transport.now() + plan.wait
        if self.links.children:
            below = replace(plan, wait=CHILD_WAIT * plan.wait)
            self.links.send_down(messages.PLAN, tail=below.pack())
        self.schedules.follow(plan)

    def _on_plan(self, source: int, payload: Message) -> None:
        self.adopt(Plan.unpack(payload).for_subtree(self.links.position.subtree))

    def totals(self) -> dict[int, Mark]:
        """Add up this subtree's progress by node pool."""
        shared = self.schedules.context.shared
        totals = {
            pool: Mark(schedule.account.seconds, schedule.weight_done, shared(pool).bound)
            for pool, schedule in self.schedules.active.items()
        }
        rows = join(self._reports.values()).reshape(-1, 4)
        times = rows[:, 2:].view(np.float64).tolist()
        for (pool, bound), (spent, done) in zip(rows[:, :2].tolist(), times, strict=True):
            old = totals.get(pool) or Mark(0.0, 0.0, bound)
            totals[pool] = Mark(old.spent + spent, old.done + done, min(old.bound, bound))
        return totals

    def report_if_due(self) -> None:
        if self.links.parent is None or self.links.transport.now() < self.due_at:
            return
        self.due_at, totals = math.inf, self.totals()
        rows = np.array([(pool, mark.bound, 0, 0) for pool, mark in totals.items()], np.int64)
        if totals:
            rows[:, 2:].view(np.float64)[:] = [mark[:2] for mark in totals.values()]
            self.links.send(self.links.parent, messages.PROGRESS, tail=rows.reshape(-1))


class Steering:
    """The root starts the node pools, notices their ends, and makes the plans."""

    def __init__(self, supervisor: Supervision, relay: PlanRelay) -> None:
        self._supervisor, self._portfolio, self._relay = supervisor, supervisor.portfolio, relay
        self._schedules, self._context = relay.schedules, relay.schedules.context
        self._clock = relay.links.transport
        self._count = self._clock.worker_count
        self._placement = Placement(self._count, self._schedules.kind.moves_workers)
        self._planned_at = self._clock.now()
        self._alone: set[int] = set()

    def steer(self) -> None:
        portfolio, context, active = self._portfolio, self._context, self._schedules.active
        changed = portfolio.turn_over(context)
        for pool in [pool for race in portfolio.races.values() for pool in race.running]:
            with self._schedules.guard(pool):
                if pool in active and not active[pool].advance():
                    portfolio.exhausted(pool, context)
                    active[pool].phases, changed = None, True
        if changed:
            portfolio.turn_over(context)
        alone = {pool for pool, schedule in active.items() if schedule.is_alone}
        due = changed or alone != self._alone or self._clock.now() >= self._relay.due_at
        self._alone = alone
        if due and portfolio.races and not portfolio.out_of_memory:
            self._plan()

    def _plan(self) -> None:
        portfolio, now = self._portfolio, self._clock.now()
        portfolio.note(self._relay.totals(), now - self._planned_at, self._count)
        self._planned_at, races, started = now, portfolio.races.values(), {}
        limit = min(self._context.ends_at, now if portfolio.options.gap else math.inf)
        late = now > tuning.HOPELESS_AFTER * limit > 0
        for race in races:
            for pool in race.waiting:
                with self._schedules.guard(pool):  # Even a prior can take much memory.
                    if race.has_earned_a_start(pool, late):
                        started[pool] = race.start(self._context.shared(pool))
        shortest = tuning.SHORTEST_PLAN + tuning.SECONDS_A_CHILD * len(self._relay.links.children)
        wait = tuning.PLAN_FRACTION * min(race.age for race in races)
        wait = min(max(wait, shortest), tuning.LONGEST_PLAN)
        left = portfolio.seconds_left
        room = max(tuning.ESTIMATE_ERROR * (limit - now), tuning.SHORTEST_PLAN)
        room = self._count * (limit if limit == now else room)
        lateness = left / room if now > tuning.DOUBTFUL_AFTER * limit > 0 else 0.0
        lateness = lateness if late else min(lateness, tuning.HOPELESS_FACTOR)
        hopeless = is_hopeless(lateness, portfolio.options)
        fractions: dict[int, float] = {}
        limits: dict[int, int] = {}
        for race in races:
            own = race.fractions(wait * self._count / len(races), hopeless)
            fractions |= {pool: fraction / len(races) for pool, fraction in own.items()}
            limits |= race.limits()
        if not fractions:  # Every start ran out of memory, and the next step hears of it.
            return
        plan = self._placement.plan(fractions, limits, self._alone)
        if portfolio.problem.sole_engine and portfolio.engines.of_pool(*fractions).opens_quickly:
            wait, lateness = math.inf, 0.0  # A lone tree has every worker for good.
        self._relay.adopt(replace(plan, wait=wait, proof_left=left, lateness=lateness))
        for pool, phases in started.items():
            with self._schedules.guard(pool):
                self._schedules.of(pool).lead(phases)
