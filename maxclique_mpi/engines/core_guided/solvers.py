"""Each role calls CaDiCaL in steps, with a budget of conflicts at a time.

Each core lowers the bound. A guesser takes the bound for the answer: without assumptions it can
simplify the formula, and walk on it. If that is refuted, it allows one soft literal to fail, since
the finder may need far longer to refute the same. The first fact is the cover, and the others are
the formula's rewritings in their order.
"""

import math
from collections.abc import Generator, Iterator, Mapping
from itertools import count, islice, repeat, takewhile

import numpy as np

from maxclique_core.bounds.clique_cover import greedy_cover
from maxclique_mpi.engines.core_guided import tuning
from maxclique_mpi.engines.core_guided.cover import regrouped
from maxclique_mpi.engines.core_guided.formula import HARDEN, RELAX, Formula
from maxclique_mpi.engines.core_guided.roles import FIND, WALK, is_close
from maxclique_mpi.engines.core_guided.sat import Clause, Solver
from maxclique_mpi.model.cover import Cover
from maxclique_mpi.search.shared_pool import SharedPool

# Each call starts CaDiCaL's schedules anew, so what is wanted of them must come early.
REFUTING = {"lucky": 0, "probe": 0, "vivify": 0}
FOCUSED = {**REFUTING, "elimint": 1, "stabilize": 0, "rephase": 0}
WALKING = {**REFUTING, "elimint": 1, "stabilizeonly": 1, "rephaseint": 1, "walkreleff": 1000}

Steps = Iterator[int]  # Each step yields its cost.


def _feed(solver: Solver, clauses: list[Clause]) -> Steps:
    for first in range(0, len(clauses), tuning.CLAUSES_A_STEP):
        solver.add(batch := clauses[first : first + tuning.CLAUSES_A_STEP])
        yield tuning.CLAUSE_NODES * len(batch)


class Solvers:
    def __init__(self, shared: SharedPool, has_solver: bool) -> None:
        self._shared, self._component, self._has_solver = shared, shared.component, has_solver
        self._random = np.random.default_rng(self._component.seed)
        size = self._component.size + self._component.conflict_count
        budget = max(tuning.CONFLICTS_TIMES_SIZE // size, tuning.FEWEST_CONFLICTS)
        self._budget = min(budget, tuning.MOST_CONFLICTS)
        self._cost = tuning.CONFLICT_NODES * self._budget
        self._last_call = shared.ends_at + tuning.OVERRUN - tuning.SECONDS_PER_ELEMENT * size
        self._formula: Formula | None = None
        self._found: list[int] | None = None
        self.facts = 0  # The formula has taken up so many.
        #: The search for a core has outlasted a step, with nothing left to relax or assume.
        self.stalled = False

    @property
    def too_late(self) -> bool:
        return self._last_call < math.inf and self._shared.clock.now() > self._last_call

    def take_find(self) -> list[int] | None:
        found, self._found = self._found, None
        return found

    def steps(self, which: int, facts: int) -> Steps:
        formula = self._replayed(facts) if facts else (yield from self._begin())
        if which == FIND:
            yield from self._find_cores(formula)
            return
        for turn in count(1):
            target = min(self._component.bound, formula.bound)
            if formula.losses_down_to(target) > 1:
                return
            if which == WALK:  # CaDiCaL walks less the older it is, so it is started afresh.
                steps = tuning.WALK_STEPS * (turn & -turn)
                yield from self._attain(formula, target, WALKING, steps)
            elif not (yield from self._attain(formula, target, FOCUSED)):
                return

    def _begin(self) -> Generator[int, None, Formula]:
        component, has_solver = self._component, self._has_solver
        few, many = tuning.PATIENCE, tuning.PATIENCE**2
        rows = component.conflicts.offsets, component.conflicts.neighbours, component.weights
        cover, idle = Cover(*greedy_cover(*rows)), 0
        covers = regrouped(component.conflicts, cover, self._random)
        if component.weights is not None:  # Regrouping knows no weights.
            covers, idle = repeat(cover), many
        while idle < (few if is_close(self._shared) else many) or self.too_late or not has_solver:
            self._shared.prove(cover.total)
            yield 300 + component.size // 2 + component.conflict_count // 20
            last, cover = cover, next(covers)
            idle = 0 if cover.total < last.total else idle + 1
        self._shared.publish(0, cover.packed().tolist())
        return self._replayed(1)

    def _replayed(self, facts: int) -> Formula:
        for index in range(self.facts, facts):
            numbers = self._shared.fact(index)
            assert numbers is not None
            if self._formula is None:
                cover = Cover.from_numbers(numbers)
                self._formula = Formula(self._component.conflicts, self._component.weights, cover)
            else:
                self._formula.rewrite(numbers)
        assert self._formula is not None
        self.facts = facts
        self._shared.prove(max(self._formula.bound, self._formula.cutoff))
        return self._formula

    def _rewrite(self, numbers: list[int]) -> None:
        self._shared.publish(self.facts, numbers)
        self._replayed(self.facts + 1)

    def _read_model(self, formula: Formula, solver: Solver) -> int:
        """Keep its set if that beats the incumbent, and return its weight."""
        members, weight = formula.set_of(solver.model())
        if weight > self._component.incumbent:
            self._found = members.tolist()
        return weight

    def _load(
        self, formula: Formula, options: Mapping[str, int], first: list[Clause]
    ) -> Generator[int, None, Solver]:
        solver = Solver({**options, "seed": int(self._random.integers(2**30))})
        yield from _feed(solver, first)
        for clauses in formula.first_clauses():
            yield from _feed(solver, clauses)
        return solver

    def _attain(
        self, formula: Formula, target: int, options: Mapping[str, int], steps: int | None = None
    ) -> Generator[int, None, bool]:
        """Ask for a set that meets the target. Tell whether the bound fell below it."""
        clauses = formula.losing_at_most(formula.losses_down_to(target))
        added, cutoff = formula.added[:], formula.cutoff
        solver = yield from self._load(formula, options, clauses)
        yield from _feed(solver, added)
        for _ in takewhile(lambda _: self._component.bound >= target, islice(count(), steps)):
            found = solver.solve([], self._budget)
            if found:
                self._read_model(formula, solver)
            elif found is False:
                self._shared.prove(max(target - 1, cutoff))
            yield self._cost
            if found is not None:
                break
        return self._component.bound < target

    def _find_cores(self, formula: Formula) -> Steps:
        """Soft literals join the assumptions in strata, each half as heavy as the last."""
        solver, loaded = (yield from self._load(formula, REFUTING, [])), 0
        too_light = max(formula.soft.values(), default=0) // 2
        while True:
            if not formula.unrelaxed and formula.can_harden(self._component.incumbent):
                self._rewrite([HARDEN, self._component.incumbent])
            yield from _feed(solver, formula.added[loaded:])
            loaded = len(formula.added)
            assumptions = [literal for literal, cost in formula.soft.items() if cost > too_light]
            complete = len(assumptions) == len(formula.soft) and not formula.unrelaxed
            found = solver.solve(assumptions, self._budget)
            self.stalled = found is None and complete
            if found is False and (core := solver.core(assumptions)):
                core = yield from self._shrink(formula, solver, core)
                self._rewrite(formula.payment(core))
                yield tuning.CONFLICT_NODES
                continue
            weight = self._read_model(formula, solver) if found else 0
            if found is False or (found and complete):
                self._shared.prove(max(weight, formula.cutoff))
                return
            yield self._cost
            if formula.unrelaxed:
                self._rewrite([RELAX])
            elif found:
                too_light = max(cost for cost in formula.soft.values() if cost <= too_light) // 2

    def _shrink(
        self, formula: Formula, solver: Solver, core: list[int]
    ) -> Generator[int, None, list[int]]:
        """Drop what a short search shows to be needless, lightest first. One literal stays."""
        needed: list[int] = []
        untried = sorted(core, key=formula.soft.__getitem__, reverse=True)
        for attempt in range(1, tuning.SHRINKING_ATTEMPTS):
            if not untried or len(needed) + len(untried) == 1:
                break
            literal = untried.pop()
            rest = needed + untried
            if solver.solve(rest, tuning.SHRINKING_CONFLICTS) is False:
                kept = set(solver.core(rest) or rest[:1])
                needed = [other for other in needed if other in kept]
                untried = [other for other in untried if other in kept]
            else:
                needed.append(literal)
            if attempt % tuning.SHRINKING_STEP == 0:
                yield tuning.CONFLICT_NODES * tuning.SHRINKING_CONFLICTS * tuning.SHRINKING_STEP
        return needed + untried
