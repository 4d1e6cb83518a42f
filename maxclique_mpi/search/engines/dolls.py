"""A private Russian-doll search of a whole part.

On graphs glued together from small pieces, and on weighted codes, it beats any colouring bound by
orders of magnitude. On sparse weighted graphs its cheap nodes win. Elsewhere its growth soon shows
that it will not finish, and it is starved.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from maxclique_core.search.dolls import vertex_nodes
from maxclique_mpi.options import Options
from maxclique_mpi.search.engines.interface import Effort, Finding, SideEngine, Turn
from maxclique_mpi.search.engines.partition import is_constraint_problem
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem, Start
from maxclique_mpi.search.phases import DollPhases

MOST_VERTICES = 5000
# With weights the time grows as a power of the vertices done, but in steps: during a long one, a
# higher power than this would starve a search that is about to end.
LEAST_POWER, MOST_POWER = 2.0, 8.0


def _seconds_left(history: list[tuple[float, int]], size: int) -> float:
    """Extrapolate, exponentially, the vertices that the last quadrupling of time bought."""
    spent, done = history[-1]
    gained = done - history[max(0, bisect_left(history, (spent / 4, 0)) - 1)][1]
    return float(spent * (4 ** min(1 + (size - done) / max(gained, 1), 100) - 1))


def _weighted_seconds_left(ends: list[float], size: int, spent: float) -> float:
    """`ends` has the time at which each vertex was done."""
    done, done_before = len(ends) + 1, bisect_left(ends, spent / 4) + 1
    power = math.log(4) / max(math.log(done / done_before), 1e-9)
    return float(spent * ((size / done) ** min(max(power, LEAST_POWER), MOST_POWER) - 1))


def russian_dolls(part: Part, turn: Turn) -> Iterator[Finding]:
    order = kernel.degree_colouring(part.matrix)[0]
    dolls = Problem(part.size, "DOLL", kernel.submatrix(part.matrix, order))
    incumbents = Incumbents(dolls.slot_count)
    search = kernel.Search(dolls, incumbents.cutoffs)
    phases = DollPhases(dolls, Start(), Options())
    history: list[tuple[float, int]] = []  # when each phase began, and the vertices done by then
    while True:
        history.append((turn.spent, phases.phase))
        due = turn.spent + _seconds_left(history, part.size)
        if (phase := phases.next_phase(incumbents)) is None:
            clique = order[phases.part_cliques(incumbents)[0]].tolist()
            yield Finding(clique, bound=len(clique))
            return
        incumbents.raise_to(phase.values, phase.first_slot)
        search.add(phase.subproblems)
        while not search.idle:
            nodes = search.nodes
            if found := search.run(*turn.budget):
                incumbents.offer(*found)
            remaining = due - turn.spent if due > turn.spent else float("inf")
            yield Finding(nodes=search.nodes - nodes, seconds_left=remaining)


def weighted_dolls(part: Part, turn: Turn) -> Iterator[Finding]:
    """Slot v is the heaviest clique up to vertex v, which adds at most its weight to the last."""
    assert part.weights is not None
    order = kernel.lightest_first(part.matrix, part.weights)
    matrix, weights = kernel.submatrix(part.matrix, order), part.weights[order]
    dolls = Problem(part.size, "DOLL", matrix, weights=weights)
    values, best = np.zeros(dolls.slot_count, dtype=np.int64), 0
    search = kernel.Search(dolls, values)
    ends: list[float] = []
    for vertex, weight in enumerate(weights.tolist()):
        values[vertex] = best
        search.add(vertex_nodes(matrix, vertex, [1.0], best + weight))
        while not search.idle:
            nodes, clique = search.nodes, None
            if found := search.run(*turn.budget):
                best = values[vertex] = found[1]
                clique = order[found[2]].tolist()
            left = _weighted_seconds_left(ends, part.size, turn.spent)
            yield Finding(clique, nodes=search.nodes - nodes, seconds_left=left)
        ends.append(turn.spent)
    yield Finding(bound=best)


def _fits(part: Part) -> bool:
    return part.fits_matrix and part.size <= MOST_VERTICES and not is_constraint_problem(part)


DOLLS = SideEngine(
    "Russian dolls",
    russian_dolls,
    lambda part: part.weights is None and _fits(part),
    Effort(0.02, 0.001),
)
WEIGHTED_DOLLS = SideEngine(
    "weighted dolls",
    weighted_dolls,
    lambda part: part.weights is not None and _fits(part),
    Effort(0.06, 0.002, foresight=16.0),
    predictable=True,
)
