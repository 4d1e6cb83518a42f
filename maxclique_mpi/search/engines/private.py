"""A splittable engine as a side engine: it searches a whole part by itself, as a second opinion."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from maxclique_mpi.search.engines.interface import (
    Effort,
    Finding,
    NodeEngine,
    Search,
    SideEngine,
    Turn,
)
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model import subproblems
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import BITSET_SEARCH, Problem
from maxclique_mpi.search.model.subproblems import Packed

EFFORT = Effort(0.1, 0.02)


class Progress:
    """Goes by the last half of the time, because a search's first branches are its quickest."""

    def __init__(self, turn: Turn) -> None:
        self._turn = turn
        self._marks = [(0.0, 1.0), (0.0, 1.0)]  # time and fraction left, at doubling times

    def finding(self, found: list[int] | None, nodes: int, fraction_left: float) -> Finding:
        spent = self._turn.spent
        if spent > 2 * self._marks[1][0]:
            self._marks = [self._marks[1], (spent, fraction_left)]
        then, left_then = self._marks[0]
        done = left_then - fraction_left
        left = (spent - then) * fraction_left / done if done > 0 and spent else math.inf
        return Finding(found, nodes=nodes, seconds_left=left)


def privately(
    engine: NodeEngine, suits: Callable[[Part], bool], effort: Effort = EFFORT, after: float = 0.01
) -> SideEngine:
    """For the parts that suit the engine, but that it does not lead."""

    def steps(part: Part, turn: Turn) -> Iterator[Finding]:
        solver, progress = engine.solver(part), Progress(turn)
        solver.load([], np.arange(part.size, dtype=np.int32), part.bound)
        while not solver.idle:
            nodes = solver.nodes
            found = solver.run(part.incumbent, *turn.budget)
            yield progress.finding(found and found[1], solver.nodes - nodes, solver.fraction_left)
        yield Finding(bound=part.incumbent)

    def suits_unled(part: Part) -> bool:
        return part.problem.part_engines.get(part.index) != engine.name and suits(part)

    return SideEngine(f"private {engine.name}", steps, suits_unled, effort, after=after)


def bitset_search(part: Part, cutoff: Packed) -> Search:
    """A search of the part alone, which prunes by the one entry of `cutoff`."""
    whole = part.problem
    problem = Problem(part.size, whole.rule, part.matrix, weights=part.weights)
    problem.reduce, problem.resort = whole.reduce, whole.resort
    return kernel.Search(problem, cutoff)


def _bitset_steps(part: Part, turn: Turn) -> Iterator[Finding]:
    search = bitset_search(part, part.incumbents.cutoffs[part.slot : part.slot + 1])
    search.add(subproblems.node([], range(part.size), part.bound))
    progress = Progress(turn)
    while not search.idle:
        nodes = search.nodes
        found = search.run(*turn.budget)
        yield progress.finding(found and found[2], search.nodes - nodes, 1 - search.share_done)
    yield Finding(bound=part.incumbent)


def _led_by_another(part: Part) -> bool:
    return part.index in part.problem.part_engines and part.fits_matrix


PRIVATE_BITSET_SEARCH = SideEngine(
    f"private {BITSET_SEARCH}", _bitset_steps, _led_by_another, EFFORT, after=0.01
)
