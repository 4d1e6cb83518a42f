"""The portfolio's messages: plans go down the tree, and progress comes up.

Progress only steers, so it needs no snapshot, and nobody waits for it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from maxclique_mpi.model.subproblems import join
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.executor import Executor
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.schedule import Schedule
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import Message
from maxclique_mpi.portfolio.estimate import Mark
from maxclique_mpi.portfolio.placement import Placement, Plan
from maxclique_mpi.portfolio.portfolio import Portfolio

# A plan lasts this part of the youngest race's time, within these limits in seconds.
PLAN_SHARE = 0.2
SHORTEST_PLAN, LONGEST_PLAN = 0.002, 1.0
# Each child makes the shortest so much longer: its plan and report take the root a tenth of that.
SECONDS_A_CHILD = 4e-4
# A child reports after this part of its parent's wait.
CHILD_WAIT = 0.85


class PlanRelay:
    def __init__(
        self,
        links: Links,
        executor: Executor,
        schedules: Mapping[int, Schedule],
        follow: Callable[[Plan], None],
    ) -> None:
        self.links, self.executor, self.schedules, self._follow = links, executor, schedules, follow
        self.plan = Plan()
        self.due_at = math.inf  # for a report; at the root, for the next plan
        self._reports: dict[int, Message] = {}  # each child's latest
        links.handlers |= {
            messages.PLAN: self._on_plan,
            messages.PROGRESS: self._reports.__setitem__,
        }

    def adopt(self, plan: Plan) -> None:
        self.plan, self.due_at = plan, self.links.transport.now() + plan.wait
        if self.links.children:
            below = replace(plan, wait=CHILD_WAIT * plan.wait)
            self.links.send_down(messages.PLAN, tail=below.pack())
        self._follow(plan)

    def _on_plan(self, source: int, payload: Message) -> None:
        self.adopt(Plan.unpack(payload).for_subtree(self.links.position.subtree))

    def totals(self) -> dict[int, Mark]:
        """Of this subtree, by node pool."""
        shared_pools = self.executor.context.shared_pools
        totals = {
            pool: Mark(schedule.account.seconds, schedule.weight_done, shared_pools[pool].bound)
            for pool, schedule in self.schedules.items()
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
        rows = np.array([(f, mark.bound, 0, 0) for f, mark in totals.items()], np.int64)
        if totals:
            rows[:, 2:].view(np.float64)[:] = [mark[:2] for mark in totals.values()]
            self.links.send(self.links.parent, messages.PROGRESS, tail=rows.reshape(-1))


class Steering:
    """At the root: start node pools, notice their ends, and make the plans."""

    def __init__(
        self,
        portfolio: Portfolio,
        supervisor: Supervision,
        relay: PlanRelay,
        schedule_of: Callable[[int], Schedule],
        moves_workers: bool,
    ) -> None:
        self.portfolio, self._supervisor, self._relay = portfolio, supervisor, relay
        self._schedule_of, self._context = schedule_of, relay.executor.context
        self._clock = relay.links.transport
        self._count = self._clock.worker_count
        self._placement = Placement(self._count, moves_workers)
        self._planned_at = self._clock.now()
        self._alone: set[int] = set()

    def steer(self) -> bool:
        """False once every co-component is closed."""
        portfolio, context, schedules = self.portfolio, self._context, self._relay.schedules
        changed = portfolio.turn_over(context)
        for pool in [f for race in portfolio.races.values() for f in race.running]:
            if pool in schedules and not schedules[pool].advance():
                portfolio.exhausted(pool, context)
                schedules[pool].phases, changed = None, True
        if changed:
            portfolio.turn_over(context)
        alone = {pool for pool, schedule in schedules.items() if schedule.is_alone}
        changed |= alone != self._alone
        self._alone = alone
        if portfolio.races and (changed or self._clock.now() >= self._relay.due_at):
            self._plan()
        return not portfolio.finished

    def _plan(self) -> None:
        portfolio, now = self.portfolio, self._clock.now()
        portfolio.note(self._relay.totals(), now - self._planned_at, self._count)
        self._planned_at, races = now, portfolio.races.values()
        started = {
            f: race.start(self._context.shared(f)) for race in races for f in race.starters()
        }
        shortest = SHORTEST_PLAN + SECONDS_A_CHILD * len(self._relay.links.children)
        wait = min(max(PLAN_SHARE * min(race.age for race in races), shortest), LONGEST_PLAN)
        left = portfolio.seconds_left
        hopeless = self._supervisor.is_hopeless(left / self._count, now)
        shares: dict[int, float] = {}
        limits: dict[int, int] = {}
        for race in races:
            own = race.shares(wait * self._count / len(races), hopeless)
            shares |= {pool: share / len(races) for pool, share in own.items()}
            limits |= race.limits()
        plan = self._placement.plan(shares, limits, self._alone)
        self._relay.adopt(replace(plan, wait=wait, proof_left=left, hopeless=hopeless))
        for pool, phases in started.items():
            self._schedule_of(pool).lead(phases)
