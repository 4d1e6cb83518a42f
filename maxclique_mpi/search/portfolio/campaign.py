"""All of a problem's races, as the root and the supervisor see them.

A part is proven when any one engine's frontier for it is exhausted, or a bound meets its incumbent.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from maxclique_core.search.subproblem_header import SLOT
from maxclique_mpi.options import Options
from maxclique_mpi.search import engines
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.frontier import WHOLE, Frontier
from maxclique_mpi.search.model.incumbents import CLOSED, Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem, Start
from maxclique_mpi.search.model.subproblems import NOTHING, Packed
from maxclique_mpi.search.phases import phases_of
from maxclique_mpi.search.phases.base import Phases
from maxclique_mpi.search.portfolio.allotment import HORIZON
from maxclique_mpi.search.portfolio.progress import History, Mark
from maxclique_mpi.search.portfolio.race import Entrant, Race

# So many parts are searched at once, which bounds the memory.
PARTS_AT_ONCE = 8
PRESOLVE = "presolve"  # in place of an engine's name, where its bound needed no lowering


def _is_one_tree(number: int) -> bool:
    return engines.engine_of(number).is_one_tree and not Frontier.numbered(number).descends


def _entrants(problem: Problem, start: Start) -> list[dict[int, Entrant]]:
    """By part. An entrant without subproblems is exhausted."""
    entrants: list[dict[int, Entrant]] = [{} for _ in problem.part_ends]
    if start.frontiers is None:
        roots: list[list[Packed]] = [[] for _ in problem.part_ends]
        for subproblem in subproblems.each(start.subproblems):
            roots[subproblem[SLOT]].append(subproblem)
        for part, own in enumerate(roots):
            favourite = Frontier(part, engines.favourite_row(problem, part))
            entrants[part][favourite.number] = Entrant(
                Start(subproblems.as_whole(subproblems.join(own)))
            )
        return entrants
    groups = subproblems.by_frontier(start.subproblems)
    for record in start.frontiers:
        number, history = record["number"], History([Mark(*mark) for mark in record["marks"]])
        saved = Start(groups.get(number, NOTHING), phase=record["phase"])
        entrants[Frontier.numbered(number).part][number] = Entrant(saved, history)
    return entrants


class Campaign(Phases):
    def __init__(self, problem: Problem, start: Start, options: Options) -> None:
        super().__init__(problem, start, options)
        self._entrants = _entrants(problem, start)
        self._waiting = deque(range(len(problem.part_ends)))
        self.races: dict[int, Race] = {}

    # For the root, as it steers.

    @property
    def finished(self) -> bool:
        return not (self.races or self._waiting)

    def turn_over(self, bench: engines.Workbench) -> bool:
        """End the races of the closed parts, and open the next. Returns whether any changed."""
        before = list(self.races)
        self.races = {i: race for i, race in self.races.items() if self._stays_open(bench, i)}
        while self._waiting and len(self.races) < PARTS_AT_ONCE:
            if self._stays_open(bench, index := self._waiting.popleft()):
                self.races[index] = Race(bench.part(index), self.options, self._entrants[index])
        return before != list(self.races)

    def _stays_open(self, bench: engines.Workbench, index: int) -> bool:
        part = bench.part(index)
        if part.gap > 0:
            return True
        bench.incumbents.offer_bound(part.slot, part.bound)
        self._entrants[index] = {}
        return False

    def exhausted(self, frontier: int, bench: engines.Workbench) -> None:
        race = self.races[Frontier.numbered(frontier).part]
        phases, part = race.entrants[frontier].phases, race.part
        if phases and phases.complete and part.gap > 0:
            bench.incumbents.offer_bound(part.slot, part.incumbent, frontier, 1)
            bench.board(frontier).bounds_lowered += 1
        race.withdraw(frontier)

    def note(self, reports: Mapping[int, Mark], seconds: float, workers: int) -> None:
        """The frontiers' totals in this run, and the time since the last call."""
        for race in self.races.values():
            race.age += seconds
            race.core_seconds += seconds * workers / len(self.races)
            for number, entrant in race.running.items():
                if number in reports:
                    entrant.note(reports[number])
            race.judge()

    @property
    def seconds_left(self) -> float:
        """Core-seconds, by the leaders. The parts that wait are taken to be like the others."""
        total = sum(race.left for race in self.races.values())
        return total * (1 + len(self._waiting) / max(1, len(self.races)))

    # For the census.

    def _all(self) -> Iterator[tuple[int, Entrant]]:
        for entrants in self._entrants:
            yield from entrants.items()

    def parked(self) -> list[Packed]:
        """The subproblems of the frontiers that do not run, with their tags."""
        return [subproblems.tagged(e.saved.subproblems, n) for n, e in self._all() if e.saved]

    def state(self, unsearched: Packed) -> Start:
        records: list[dict[str, Any]] = [entrant.record(number) for number, entrant in self._all()]
        return replace(super().state(unsearched), frontiers=records)

    def _bounds(self, incumbents: Incumbents, unsearched: Packed) -> list[tuple[int, int]]:
        """For each part, the best bound that a frontier's subproblems give, and that frontier."""
        groups = subproblems.by_frontier(unsearched)
        bounds = [(CLOSED, WHOLE)] * len(self._entrants)
        for number, entrant in self._all():
            part = Frontier.numbered(number).part
            if entrant.phases and not incumbents.is_closed(part):
                bound = entrant.phases.bound(incumbents, groups.get(number, NOTHING))
            elif entrant.saved and _is_one_tree(number):
                bound = self.bound(incumbents, entrant.saved.subproblems)
            else:
                continue
            bounds[part] = min(bounds[part], (bound, number))
        return bounds

    def part_bounds(self, incumbents: Incumbents, unsearched: Packed) -> list[int]:
        bounds = [bound for bound, _ in self._bounds(incumbents, unsearched)]
        return self._with_known_bounds(incumbents, bounds)

    def prover(self, incumbents: Incumbents, unsearched: Packed) -> str:
        """Of the largest part, once all are closed."""
        sizes = [len(vertices) for vertices in self.problem.parts]
        part = sizes.index(max(sizes))
        bound, frontier = self._bounds(incumbents, unsearched)[part]
        if incumbents.is_closed(part) or bound > incumbents.values[part]:
            frontier, *_ = incumbents.provers.get(part) or [WHOLE]
        return PRESOLVE if frontier == WHOLE else engines.engine_of(frontier).name

    def _best_trees(self) -> Iterator[tuple[int, int]]:
        """For each part that has one, the leader among the frontiers that can be sampled."""
        for part, entrants in enumerate(self._entrants):
            running = self.races[part].running if part in self.races else entrants
            if trees := list(filter(_is_one_tree, running)):
                yield part, min(trees, key=lambda number: entrants[number].left)

    def leading(self, unsearched: Packed) -> Packed:
        groups = subproblems.by_frontier(unsearched)
        trees = self._best_trees()
        return subproblems.join(subproblems.tagged(groups.get(n, NOTHING), n) for _, n in trees)

    @property
    def unsampled_left(self) -> float | None:
        """A lead that lies beyond the horizon does not count."""
        trees = dict(self._best_trees())
        for part, race in self.races.items():
            near = race.left < HORIZON * race.core_seconds
            if part not in trees or (near and race.leader != trees[part]):
                return self.seconds_left
        return None

    def share_done(self, unsearched: Packed) -> float:
        groups, done = subproblems.by_frontier(unsearched), 0.0
        trees = dict(self._best_trees()) if self.unsampled_left is None else {}
        for part, (vertices, entrants) in enumerate(
            zip(self.problem.parts, self._entrants, strict=True)
        ):
            leader = min(entrants.values(), key=lambda entrant: entrant.left, default=None)
            share = min(1.0, leader.history.last.done) if leader else 1.0
            if part in trees:
                share = super().share_done(groups.get(trees[part], NOTHING))
            done += len(vertices) * share
        return done / self.problem.vertex_count


def plan_search(problem: Problem, start: Start, options: Options) -> Phases:
    """Also notes in the problem what every rank has to start from."""
    known = Incumbents(problem.slot_count)
    known.offer_all(start.incumbents)
    problem.first_values = known.values[: problem.part_slots_end].tolist()
    if not problem.portfolio:
        return phases_of(problem, start, options)
    problem.known, problem.earlier_seconds = start.incumbents, start.seconds
    for index in range(len(problem.part_ends)) if options.engines is not None else ():
        engines.require_an_engine(Part(problem, index, known), options)
    return Campaign(problem, start, options)
