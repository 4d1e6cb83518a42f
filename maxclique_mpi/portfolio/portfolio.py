"""All of a problem's races, as the root and the supervisor see them.

A co-component is proven when any one engine's node pool for it is exhausted, or a bound meets its incumbent.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from maxclique_core.search.subproblem_header import SLOT
from maxclique_mpi import engines
from maxclique_mpi.engines.phases import phases_of
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import CLOSED, Incumbents
from maxclique_mpi.model.node_pool import WHOLE, NodePool
from maxclique_mpi.model.problem import Problem, Start
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.options import Options
from maxclique_mpi.portfolio.allocation import HORIZON
from maxclique_mpi.portfolio.estimate import History, Mark
from maxclique_mpi.portfolio.race import Race, Racer
from maxclique_mpi.search.phases import Phases

# So many co-components are searched at once, which bounds the memory.
COMPONENTS_AT_ONCE = 8
PRESOLVE = "presolve"  # in place of an engine's name, where its bound needed no lowering


def _is_one_tree(number: int) -> bool:
    return engines.engine_of(number).is_one_tree and not NodePool.numbered(number).probing


def _racers(problem: Problem, start: Start) -> list[dict[int, Racer]]:
    """By co-component. A racer without subproblems is exhausted."""
    racers: list[dict[int, Racer]] = [{} for _ in problem.component_ends]
    if start.pools is None:
        roots: list[list[Packed]] = [[] for _ in problem.component_ends]
        for subproblem in subproblems.each(start.subproblems):
            roots[subproblem[SLOT]].append(subproblem)
        for component, own in enumerate(roots):
            favourite = NodePool(component, engines.favourite_row(problem, component))
            racers[component][favourite.number] = Racer(
                Start(subproblems.as_whole(subproblems.join(own)))
            )
        return racers
    groups = subproblems.by_pool(start.subproblems)
    for record in start.pools:
        number, history = record["number"], History([Mark(*mark) for mark in record["marks"]])
        saved = Start(groups.get(number, NOTHING), phase=record["phase"])
        racers[NodePool.numbered(number).component][number] = Racer(saved, history)
    return racers


class Portfolio(Phases):
    def __init__(self, problem: Problem, start: Start, options: Options) -> None:
        super().__init__(problem, start, options)
        self._racers = _racers(problem, start)
        self._waiting = deque(range(len(problem.component_ends)))
        self.races: dict[int, Race] = {}

    # For the root, as it steers.

    @property
    def finished(self) -> bool:
        return not (self.races or self._waiting)

    def turn_over(self, context: engines.SolverContext) -> bool:
        """End the races of the closed co-components, and open the next. Returns whether any changed."""
        before = list(self.races)
        self.races = {i: race for i, race in self.races.items() if self._stays_open(context, i)}
        while self._waiting and len(self.races) < COMPONENTS_AT_ONCE:
            if self._stays_open(context, index := self._waiting.popleft()):
                self.races[index] = Race(
                    context.component(index), self.options, self._racers[index]
                )
        return before != list(self.races)

    def _stays_open(self, context: engines.SolverContext, index: int) -> bool:
        component = context.component(index)
        if component.gap > 0:
            return True
        context.incumbents.offer_bound(component.slot, component.bound)
        self._racers[index] = {}
        return False

    def exhausted(self, pool: int, context: engines.SolverContext) -> None:
        race = self.races[NodePool.numbered(pool).component]
        phases, component = race.racers[pool].phases, race.component
        if phases and phases.complete and component.gap > 0:
            context.incumbents.offer_bound(component.slot, component.incumbent, pool, 1)
            context.shared(pool).bounds_lowered += 1
        race.withdraw(pool)

    def note(self, reports: Mapping[int, Mark], seconds: float, workers: int) -> None:
        """The node pools' totals in this run, and the time since the last call."""
        for race in self.races.values():
            race.age += seconds
            race.core_seconds += seconds * workers / len(self.races)
            for number, racer in race.running.items():
                if number in reports:
                    racer.note(reports[number])
            race.judge()

    @property
    def seconds_left(self) -> float:
        """Core-seconds, by the leaders. The co-components that wait are taken to be like the others."""
        total = sum(race.left for race in self.races.values())
        return total * (1 + len(self._waiting) / max(1, len(self.races)))

    # For the snapshot.

    def _all(self) -> Iterator[tuple[int, Racer]]:
        for racers in self._racers:
            yield from racers.items()

    def parked(self) -> list[Packed]:
        """The subproblems of the node pools that do not run, with their tags."""
        return [subproblems.tagged(e.saved.subproblems, n) for n, e in self._all() if e.saved]

    def state(self, unsearched: Packed) -> Start:
        records: list[dict[str, Any]] = [racer.record(number) for number, racer in self._all()]
        return replace(super().state(unsearched), pools=records)

    def _bounds(self, incumbents: Incumbents, unsearched: Packed) -> list[tuple[int, int]]:
        """For each co-component, the best bound that a node pool's subproblems give, and that node pool."""
        groups = subproblems.by_pool(unsearched)
        bounds = [(CLOSED, WHOLE)] * len(self._racers)
        for number, racer in self._all():
            component = NodePool.numbered(number).component
            if racer.phases and not incumbents.is_closed(component):
                bound = racer.phases.bound(incumbents, groups.get(number, NOTHING))
            elif racer.saved and _is_one_tree(number):
                bound = self.bound(incumbents, racer.saved.subproblems)
            else:
                continue
            bounds[component] = min(bounds[component], (bound, number))
        return bounds

    def component_bounds(self, incumbents: Incumbents, unsearched: Packed) -> list[int]:
        bounds = [bound for bound, _ in self._bounds(incumbents, unsearched)]
        return self._with_known_bounds(incumbents, bounds)

    def prover(self, incumbents: Incumbents, unsearched: Packed) -> str:
        """Of the largest co-component, once all are closed."""
        sizes = [len(vertices) for vertices in self.problem.components]
        component = sizes.index(max(sizes))
        bound, pool = self._bounds(incumbents, unsearched)[component]
        if incumbents.is_closed(component) or bound > incumbents.values[component]:
            pool, *_ = incumbents.provers.get(component) or [WHOLE]
        return PRESOLVE if pool == WHOLE else engines.engine_of(pool).name

    def _best_trees(self) -> Iterator[tuple[int, int]]:
        """For each co-component that has one, the leader among the node pools that can be sampled."""
        for component, racers in enumerate(self._racers):
            running = self.races[component].running if component in self.races else racers
            if trees := list(filter(_is_one_tree, running)):
                yield component, min(trees, key=lambda number: racers[number].left)

    def leading(self, unsearched: Packed) -> Packed:
        groups = subproblems.by_pool(unsearched)
        trees = self._best_trees()
        return subproblems.join(subproblems.tagged(groups.get(n, NOTHING), n) for _, n in trees)

    @property
    def unsampled_left(self) -> float | None:
        """A lead that lies beyond the horizon does not count."""
        trees = dict(self._best_trees())
        for component, race in self.races.items():
            near = race.left < HORIZON * race.core_seconds
            if component not in trees or (near and race.leader != trees[component]):
                return self.seconds_left
        return None

    def weight_done(self, unsearched: Packed) -> float:
        groups, done = subproblems.by_pool(unsearched), 0.0
        trees = dict(self._best_trees()) if self.unsampled_left is None else {}
        for component, (vertices, racers) in enumerate(
            zip(self.problem.components, self._racers, strict=True)
        ):
            leader = min(racers.values(), key=lambda racer: racer.left, default=None)
            share = min(1.0, leader.history.last.done) if leader else 1.0
            if component in trees:
                share = super().weight_done(groups.get(trees[component], NOTHING))
            done += len(vertices) * share
        return done / self.problem.vertex_count


def plan_search(problem: Problem, start: Start, options: Options) -> Phases:
    """Also notes in the problem what every rank has to start from."""
    known = Incumbents(problem.slot_count)
    known.offer_all(start.incumbents)
    problem.first_values = known.values[: problem.component_slots_end].tolist()
    if not problem.portfolio:
        return phases_of(problem, start, options)
    problem.known, problem.earlier_seconds = start.incumbents, start.seconds
    for index in range(len(problem.component_ends)) if options.engines is not None else ():
        engines.require_an_engine(CoComponent(problem, index, known), options)
    return Portfolio(problem, start, options)
