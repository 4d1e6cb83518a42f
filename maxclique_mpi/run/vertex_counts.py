"""For --per-vertex, find how many of the counted cliques have each vertex.

A vertex's tallies are rows like a co-component's, for the leaves that hold it. Its bitwise
complement stands for the slot.
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.run.counts import Counts, Expired, Tallies, largest_size, sizes_below

ROWS_BETWEEN_LOOKS = 1 << 14  # The deadline is read after so many.

Integers = NDArray[np.object_]  # They are Python's, of any length.


def merged(rows: Packed) -> Packed:
    """Make one row for each vertex, number of held vertices and number of pivots."""
    if not len(rows):
        return rows
    rows = rows[np.lexsort(rows.T[:3])]
    starts = np.flatnonzero(np.append(True, (rows[1:, :3] != rows[:-1, :3]).any(axis=1)))
    return np.column_stack([rows[starts, :3], np.add.reduceat(rows[:, 3], starts)])


def _quotient(product: Counts, component: Counts, expired: Expired) -> tuple[int, list[int]]:
    """Return the other co-components' least size, and their counts from there on. Dividing from the
    lowest term works on a product that was cut off above, and so does stopping."""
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
    """Count the ways in which the others complete so many vertices of this co-component."""
    smallest, others = _quotient(product, component, expired)
    below = [0, *accumulate(others)]

    def up_to(size: int) -> int:
        return below[max(0, min(size - smallest + 1, len(others)))]

    return lambda size: up_to(largest_size(problem) - size) - up_to(problem.goal.cutoff - size)


def from_pivot_tree(
    problem: Problem, rows: Packed, components: list[Counts], product: Counts, expired: Expired
) -> Integers:
    """Count for each vertex of the problem. Once `expired`, some are left short."""
    counts = np.zeros(problem.vertex_count, dtype=object)
    if not product:
        return counts
    kinds = [tuple(sorted(own.items())) for own in components]  # Equal ones share their work.

    @cache
    def completions(kind: tuple[tuple[int, int], ...]) -> Callable[[int], int]:
        return _completions(problem, dict(kind), product, expired)

    @cache
    def worth(slot: int, held: int, pivots: int) -> int:
        if expired():
            return 0
        complete = completions(kinds[slot])
        return sum(ways * complete(size) for size, ways in sizes_below(problem, slot, held, pivots))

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
