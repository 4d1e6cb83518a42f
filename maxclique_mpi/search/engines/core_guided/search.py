"""Close the gap of a formula with CaDiCaL, a budget of conflicts at a time.

One solver finds cores, each of which lowers the bound. While it is stalled, others guess that
the bound is the answer: without assumptions they can simplify the formula, and walk on it.
"""

from collections.abc import Generator, Iterator, Mapping
from itertools import count, islice

import numpy as np

from maxclique_mpi.search.engines.core_guided.formula import Formula
from maxclique_mpi.search.engines.core_guided.sat import Clause, Solver
from maxclique_mpi.search.engines.interface import Finding
from maxclique_mpi.search.model.parts import Part

# A step's budget of conflicts: more saves restarts, fewer answers messages sooner.
MOST_CONFLICTS, FEWEST_CONFLICTS, CONFLICTS_TIMES_SIZE = 500, 50, 30_000_000
# What a conflict and a clause cost, to a clock that counts nodes.
CONFLICT_NODES, CLAUSE_NODES = 100, 3
# Conflicts for an attempt to drop one literal from a core; attempts in a step, and on a core.
SHRINKING_CONFLICTS, SHRINKING_STEP, SHRINKING_ATTEMPTS = 10, 8, 1000
# Soft literals join the assumptions in strata, each this many times lighter than the last.
STRATUM_RATIO = 2
# Steps of the shortest walk. Longer ones come as often as makes their time equal.
WALK_STEPS = 4
CLAUSES_A_STEP = 10_000

# Each call starts CaDiCaL's schedules anew, so what is wanted of them must come early.
REFUTING = {"lucky": 0, "probe": 0, "vivify": 0}
FOCUSED = {**REFUTING, "elimint": 1, "stabilize": 0, "rephase": 0}
WALKING = {**REFUTING, "elimint": 1, "stabilizeonly": 1, "rephaseint": 1, "walkreleff": 1000}

Steps = Iterator[Finding]


def _feed(solver: Solver, clauses: list[Clause]) -> Steps:
    for first in range(0, len(clauses), CLAUSES_A_STEP):
        solver.add(batch := clauses[first : first + CLAUSES_A_STEP])
        yield Finding(nodes=CLAUSE_NODES * len(batch))


class CoreSearch:
    def __init__(self, part: Part, formula: Formula, random: np.random.Generator) -> None:
        self._part, self._formula, self._random = part, formula, random
        size = part.size + part.conflict_count
        self._budget = min(max(CONFLICTS_TIMES_SIZE // size, FEWEST_CONFLICTS), MOST_CONFLICTS)
        self._fruitless = Finding(nodes=CONFLICT_NODES * self._budget)
        # The best weight known. Hardening loses only sets that do not beat it.
        self._incumbent = part.incumbent
        #: The search for a core has outlasted a step, with nothing left to relax or assume.
        self.stalled = False

    def steps(self) -> Steps:
        guesses: list[Steps] = []
        for finding in self._find_cores():
            yield finding
            self._incumbent = max(self._incumbent, self._part.incumbent)
            if not self.stalled or self._part.bound < self._formula.bound:
                guesses = []
            elif not guesses:
                guesses = [self._attain(FOCUSED), self._walk()]
            for guess in guesses:
                yield from islice(guess, 1)

    def _proved(self, bound: int) -> Finding:
        return Finding(bound=max(bound, self._incumbent))

    def _read_model(self, solver: Solver) -> Finding:
        members, weight = self._formula.set_of(solver.model())
        if weight <= self._incumbent:
            return Finding()
        self._incumbent = weight
        return Finding(members.tolist())

    def _load(
        self, options: Mapping[str, int], units: list[int]
    ) -> Generator[Finding, None, Solver]:
        solver = Solver({**options, "seed": int(self._random.integers(2**30))})
        yield from _feed(solver, [[literal] for literal in units])
        for clauses in self._formula.first_clauses():
            yield from _feed(solver, clauses)
        return solver

    def _attain(self, options: Mapping[str, int], steps: int | None = None) -> Steps:
        """Ask for a set that meets the formula's bound."""
        formula = self._formula
        solver = yield from self._load(options, list(formula.soft))
        yield from _feed(solver, formula.added)
        for _ in islice(count(), steps):
            found = solver.solve([], self._budget)
            if found is not None:
                yield self._read_model(solver) if found else self._proved(formula.bound - 1)
                return
            yield self._fruitless

    def _walk(self) -> Steps:
        """CaDiCaL walks less the older it is, so it is started afresh."""
        for turn in count(1):
            yield from self._attain(WALKING, WALK_STEPS * (turn & -turn))

    def _find_cores(self) -> Steps:
        formula, loaded = self._formula, 0
        solver = yield from self._load(REFUTING, [])
        too_light = max(formula.soft.values()) // STRATUM_RATIO
        while True:
            if not formula.unrelaxed:
                formula.harden(self._incumbent)
            yield from _feed(solver, formula.added[loaded:])
            loaded = len(formula.added)
            assumptions = [literal for literal, cost in formula.soft.items() if cost > too_light]
            complete = len(assumptions) == len(formula.soft) and not formula.unrelaxed
            found = solver.solve(assumptions, self._budget)
            self.stalled = found is None and complete
            if found is False and (core := solver.core(assumptions)):
                core = yield from self._shrink(solver, core)
                formula.pay_for(core)
                yield self._proved(formula.bound)
                continue
            yield self._read_model(solver) if found else self._fruitless
            if found is False or (found and complete):
                yield self._proved(self._incumbent)
                return
            if formula.unrelaxed:
                formula.relax()
            elif found:
                too_light = max(c for c in formula.soft.values() if c <= too_light) // STRATUM_RATIO

    def _shrink(self, solver: Solver, core: list[int]) -> Generator[Finding, None, list[int]]:
        """Drop what a short search shows to be needless, lightest first. One literal stays."""
        needed: list[int] = []
        untried = sorted(core, key=self._formula.soft.__getitem__, reverse=True)
        for attempt in range(1, SHRINKING_ATTEMPTS):
            if not untried or len(needed) + len(untried) == 1:
                break
            literal = untried.pop()
            rest = needed + untried
            if solver.solve(rest, SHRINKING_CONFLICTS) is False:
                kept = set(solver.core(rest) or rest[:1])
                needed = [other for other in needed if other in kept]
                untried = [other for other in untried if other in kept]
            else:
                needed.append(literal)
            if attempt % SHRINKING_STEP == 0:
                yield Finding(nodes=CONFLICT_NODES * SHRINKING_CONFLICTS * SHRINKING_STEP)
        return needed + untried
