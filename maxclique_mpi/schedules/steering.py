"""The portfolio's messages: plans go down the tree, and progress comes up.

Progress only steers, so it needs no census, and nobody waits for it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from maxclique_mpi.schedules import messages
from maxclique_mpi.schedules.links import Links
from maxclique_mpi.schedules.schedule import Schedule
from maxclique_mpi.schedules.supervision import Supervision
from maxclique_mpi.schedules.worker import Worker
from maxclique_mpi.search.model.subproblems import join
from maxclique_mpi.search.portfolio.campaign import Campaign
from maxclique_mpi.search.portfolio.plan import Placement, Plan
from maxclique_mpi.search.portfolio.progress import Mark
from maxclique_mpi.transports.base import Message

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
        worker: Worker,
        schedules: Mapping[int, Schedule],
        follow: Callable[[Plan], None],
    ) -> None:
        self.links, self.worker, self.schedules, self._follow = links, worker, schedules, follow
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
        """Of this subtree, by frontier."""
        boards = self.worker.bench.boards
        totals = {
            frontier: Mark(schedule.account.seconds, schedule.share_done, boards[frontier].bound)
            for frontier, schedule in self.schedules.items()
        }
        rows = join(self._reports.values()).reshape(-1, 4)
        times = rows[:, 2:].view(np.float64).tolist()
        for (frontier, bound), (spent, done) in zip(rows[:, :2].tolist(), times, strict=True):
            old = totals.get(frontier) or Mark(0.0, 0.0, bound)
            totals[frontier] = Mark(old.spent + spent, old.done + done, min(old.bound, bound))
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
    """At the root: start frontiers, notice their ends, and make the plans."""

    def __init__(
        self,
        campaign: Campaign,
        supervisor: Supervision,
        relay: PlanRelay,
        schedule_of: Callable[[int], Schedule],
        moves_workers: bool,
    ) -> None:
        self.campaign, self._supervisor, self._relay = campaign, supervisor, relay
        self._schedule_of, self._bench = schedule_of, relay.worker.bench
        self._clock = relay.links.transport
        self._count = self._clock.peer_count
        self._placement = Placement(self._count, moves_workers)
        self._planned_at = self._clock.now()
        self._alone: set[int] = set()

    def steer(self) -> bool:
        """False once every part is closed."""
        campaign, bench, schedules = self.campaign, self._bench, self._relay.schedules
        changed = campaign.turn_over(bench)
        for frontier in [f for race in campaign.races.values() for f in race.running]:
            if frontier in schedules and not schedules[frontier].advance():
                campaign.exhausted(frontier, bench)
                schedules[frontier].phases, changed = None, True
        if changed:
            campaign.turn_over(bench)
        alone = {frontier for frontier, schedule in schedules.items() if schedule.is_alone}
        changed |= alone != self._alone
        self._alone = alone
        if campaign.races and (changed or self._clock.now() >= self._relay.due_at):
            self._plan()
        return not campaign.finished

    def _plan(self) -> None:
        campaign, now = self.campaign, self._clock.now()
        campaign.note(self._relay.totals(), now - self._planned_at, self._count)
        self._planned_at, races = now, campaign.races.values()
        started = {f: race.start(self._bench.board(f)) for race in races for f in race.starters()}
        shortest = SHORTEST_PLAN + SECONDS_A_CHILD * len(self._relay.links.children)
        wait = min(max(PLAN_SHARE * min(race.age for race in races), shortest), LONGEST_PLAN)
        left = campaign.seconds_left
        hopeless = self._supervisor.is_hopeless(left / self._count, now)
        shares: dict[int, float] = {}
        limits: dict[int, int] = {}
        for race in races:
            own = race.shares(wait * self._count / len(races), hopeless)
            shares |= {frontier: share / len(races) for frontier, share in own.items()}
            limits |= race.limits()
        plan = self._placement.plan(shares, limits, self._alone)
        self._relay.adopt(replace(plan, wait=wait, proof_left=left, hopeless=hopeless))
        for frontier, phases in started.items():
            self._schedule_of(frontier).lead(phases)
