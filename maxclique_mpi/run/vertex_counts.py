"""--per-vertex: how many of the counted cliques have each vertex.

A vertex's tallies are rows like a co-component's, for the leaves that hold it. Its bitwise complement
stands for the slot.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.run.counts import Counts, Expired, Tallies, choices, largest_size

ROWS_BETWEEN_LOOKS = 1 << 14  # at the deadline

Integers = NDArray[np.object_]  # Python's, of any length


def merged(rows: Packed) -> Packed:
    """One row for each vertex, number of held vertices and number of pivots."""
    if not len(rows):
        return rows
    rows = rows[np.lexsort(rows.T[:3])]
    starts = np.flatnonzero(np.append(True, (rows[1:, :3] != rows[:-1, :3]).any(axis=1)))
    return np.column_stack([rows[starts, :3], np.add.reduceat(rows[:, 3], starts)])


def _quotient(product: Counts, component: Counts, expired: Expired) -> tuple[int, list[int]]:
    """The other co-components' least size, and their counts from there on. Dividing from the lowest term
    works on a product that was cut off above, and so does stopping."""
    (first, lowest), *higher = sorted(component.items())
    quotient: list[int] = []
    for at, count in enumerate(product.values()):
        if expired():
            break
        terms = (ways * quotient[at + first - size] for size, ways in higher if size <= at + first)
        quotient.append((count - sum(terms)) // lowest)
    return min(product) - first, quotient


def _completions(
    problem: Problem, component: Counts, product: Counts, expired: Expired
) -> Callable[[int], int]:
    """In how many ways the other co-components make a wanted clique of so many vertices of this one."""
    smallest, others = _quotient(product, component, expired)
    below = [0, *accumulate(others)]

    def up_to(size: int) -> int:
        return below[max(0, min(size - smallest + 1, len(others)))]

    return lambda size: up_to(largest_size(problem) - size) - up_to(problem.goal.cutoff - size)


def from_pivot_tree(
    problem: Problem, rows: Packed, components: list[Counts], product: Counts, expired: Expired
) -> Integers:
    """By vertex of the problem. Once `expired`, some are left short."""
    counts, most = np.zeros(problem.vertex_count, dtype=object), largest_size(problem)
    if not product:
        return counts
    kinds = [
        tuple(sorted(component.items())) for component in components
    ]  # equal co-components share their work

    @cache
    def completions(kind: tuple[tuple[int, int], ...]) -> Callable[[int], int]:
        return _completions(problem, dict(kind), product, expired)

    @cache
    def worth(slot: int, held: int, pivots: int) -> int:
        if expired():
            return 0
        fewest = max(0, problem.first_values[slot] + 1 - held)
        sizes, complete = range(fewest, min(pivots, most - held) + 1), completions(kinds[slot])
        return sum(ways * complete(held + taken) for taken, ways in choices(pivots, sizes))

    for start in range(0, len(rows), ROWS_BETWEEN_LOOKS):
        if expired():
            break
        keys, held, pivots, leaves = rows[start : start + ROWS_BETWEEN_LOOKS].T
        slots = np.searchsorted(problem.component_ends, ~keys, side="right")
        worths = [*map(worth, slots.tolist(), held.tolist(), pivots.tolist())]
        np.add.at(counts, ~keys, np.array(worths, dtype=object) * leaves.astype(object))
    return counts


def from_visits(problem: Problem, visits: Packed, tallies: Tallies) -> Integers:
    """`visits` counts the cliques of each vertex's own co-component; see `count_visited`."""
    totals = [max(tallies[slot, 0, 0], 1) for slot in range(len(problem.component_ends))]
    product = math.prod(totals)
    others = np.array([*map(cache(product.__floordiv__), totals)], dtype=object)
    return visits.astype(object) * np.repeat(others, np.diff([0, *problem.component_ends]))
