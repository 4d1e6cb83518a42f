"""The root's view of one part's frontiers: which run, how they stand, and what they are owed."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import switched_on
from maxclique_mpi.search import engines
from maxclique_mpi.search.engines.descent import Descent
from maxclique_mpi.search.engines.interface import DOMINANT, EVEN, LIKELY, LONG_SHOT, Board
from maxclique_mpi.search.model.frontier import Frontier
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Start
from maxclique_mpi.search.phases.base import Phases
from maxclique_mpi.search.portfolio.allotment import LEAST_LEFT, Standing, allot, trial_seconds
from maxclique_mpi.search.portfolio.progress import History, Mark

# A descent mostly just gives a stopped run a better bound.
DESCENT_PROMISE, DESCENT_START = LONG_SHOT / 4, 0.003
# An engine is not loaded for a search that looks like ending within this multiple of the loading.
NOT_WORTH_LOADING = 16.0


@dataclass(eq=False, repr=False)
class Entrant:
    """A frontier that has been started, in this run or an earlier one."""

    saved: Start | None = None  # until it is started in this run
    history: History = field(default_factory=History)
    phases: Phases | None = None  # while it runs
    left: float = math.inf

    def __post_init__(self) -> None:
        self._earlier = self.history.last
        self._nearly_done_from = math.inf  # in its own core-seconds

    def note(self, report: Mark) -> None:
        """Of this run alone."""
        assert self.phases is not None
        earlier = self._earlier
        done = self.phases.progress(earlier.done + report.done)
        self.history.note(
            Mark(earlier.spent + report.spent, done, min(earlier.bound, report.bound))
        )

    def judge(self, incumbent: int) -> None:
        """One that has looked nearly done for longer than that allows is believed ever less."""
        spent, self.left = self.history.last.spent, self.history.seconds_left(incumbent)
        if self.left >= LEAST_LEFT * spent:
            self._nearly_done_from = math.inf
            return
        self._nearly_done_from = min(self._nearly_done_from, spent)
        if (overdue := spent / self._nearly_done_from) > 1 + LEAST_LEFT:
            self.left = spent * (overdue - 1) ** 2

    def record(self, frontier: int) -> dict[str, Any]:
        source = self.phases or self.saved
        return {
            "number": frontier,
            "phase": source.phase if source else 0,
            "marks": self.history.marks,
        }


class Race:
    def __init__(self, part: Part, options: Options, entrants: dict[int, Entrant]) -> None:
        self.part, self._options, self.entrants = part, options, entrants
        self.core_seconds = sum(entrant.history.last.spent for entrant in entrants.values())
        self.age = 0.0  # seconds, in this run
        rows = engines.permitted_rows(options)
        self._favourite = engines.favourite_row(part.problem, part.index)
        if options.engines is not None:
            rows = [row for row in rows if not engines.ENGINES[row].obstacle(part)]
        elif self._favourite not in rows:  # a checkpoint's, from a run with the reductions on
            rows = [*rows, self._favourite]
        self._candidates = [Frontier(part.index, row).number for row in rows]
        self._candidates.sort(
            key=lambda number: Frontier.numbered(number).engine != self._favourite
        )
        if self._favourite in rows and switched_on(options, "reductions"):
            self._candidates.append(Frontier(part.index, self._favourite, descends=True).number)

    @property
    def running(self) -> dict[int, Entrant]:
        return {number: entrant for number, entrant in self.entrants.items() if entrant.phases}

    @property
    def leader(self) -> int | None:
        proving = (n for n, e in self.entrants.items() if e.phases and e.phases.complete)
        return min(proving, key=lambda number: self.entrants[number].left, default=None)

    @property
    def left(self) -> float:
        return math.inf if self.leader is None else self.entrants[self.leader].left

    def _promise(self, number: int) -> float:
        frontier = Frontier.numbered(number)
        if frontier.descends:
            return LIKELY if self._bound_may_be_met() else DESCENT_PROMISE
        if self._options.engines is not None or frontier.engine == self._favourite:
            return EVEN
        engine = engines.ENGINES[frontier.engine]
        library, weighted = engine.library, self.part.weights is not None
        lacking = library and library.needed and library.is_missing(weighted)
        return 0.0 if lacking else engine.promise(self.part)

    def _bound_may_be_met(self) -> bool:
        """A large part often has a set that meets every clique of a cover. Asking for just that
        makes each choice propagate, which is the best there is without a dominant engine."""
        if not (self.part.is_large and self.part.weights is None):
            return False
        proving = (number for number in self._candidates if not Frontier.numbered(number).descends)
        return all(self._promise(number) < DOMINANT for number in proving)

    def starters(self) -> list[int]:
        """The first at once, and each other when its trial has earned what loading it costs."""
        waiting = [number for number in self._candidates if number not in self.running]
        return [n for n in waiting if n == self._candidates[0] or self._has_earned_a_start(n)]

    def _has_earned_a_start(self, number: int) -> bool:
        if number in self.entrants and self.entrants[number].history.marks:
            return True
        loading = engines.engine_of(number).start_seconds
        loading = DESCENT_START if Frontier.numbered(number).descends else loading
        foreseen = self.age * (1 + self.left / self.core_seconds) if self.core_seconds else 0.0
        if self.age < loading or foreseen < NOT_WORTH_LOADING * loading:
            return False
        return trial_seconds(self._promise(number), self.core_seconds) >= loading

    def start(self, board: Board) -> Phases:
        entrant = self.entrants.setdefault(board.frontier, Entrant())
        descends = Frontier.numbered(board.frontier).descends
        make = Descent if descends else engines.engine_of(board.frontier).phases
        entrant.phases, entrant.saved = make(board, entrant.saved, self._options), None
        return entrant.phases

    def withdraw(self, number: int) -> None:
        self._candidates.remove(number)
        del self.entrants[number]
        if self.part.gap > 0 and all(Frontier.numbered(n).descends for n in self._candidates):
            name = engines.engine_of(number).name
            raise InputError(f"--engines {name}: it needs more memory for this graph than there is")

    def judge(self) -> None:
        for entrant in self.running.values():
            if entrant.phases and entrant.phases.complete:
                entrant.judge(self.part.incumbent)

    def shares(self, ahead: float, hopeless: bool) -> dict[int, float]:
        """Of the next core-seconds. With no proof in reach, a falling bound is as good."""
        standings = {}
        for number, entrant in self.running.items():
            promise, last = max(self._promise(number), DESCENT_PROMISE), entrant.history.last
            standings[number] = Standing(promise, last.spent, entrant.left)
            if hopeless:
                holds_bound = last.bound <= self.part.bound
                standings[number] = Standing(EVEN if holds_bound else promise, last.spent, math.inf)
        return allot(standings, self.core_seconds, ahead)

    def limits(self) -> dict[int, int]:
        """The most workers that a frontier can use: one, until its tree has begun."""
        limits = {}
        for number, entrant in self.running.items():
            engine = engines.engine_of(number)
            if engine.most_workers:
                limits[number] = engine.most_workers
            elif not (engine.opens_quickly or entrant.history.last.done):
                limits[number] = 1
        return limits
