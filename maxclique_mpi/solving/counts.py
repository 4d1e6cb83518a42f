"""From the search's tallies to the exact number of cliques of each size."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from maxclique_mpi.search.model.problem import Problem

#: The number of leaves for each slot, number of held vertices and number of pivots.
Tallies = Counter[tuple[int, int, int]]
Counts = dict[int, int]  # by size


def _choices(pivots: int, sizes: range) -> Iterator[tuple[int, int]]:
    """The binomial coefficients, each from the one before."""
    ways = math.comb(pivots, sizes.start)
    for taken in sizes:
        yield taken, ways
        ways = ways * (pivots - taken) // (taken + 1)


def _product(parts: list[Counts], most: int) -> Counts:
    """Any clique of one part goes with any of another, so the counts multiply as polynomials."""
    smallest, product = 0, np.ones(1, dtype=object)  # from that size on, in Python's integers
    for part in sorted(parts, key=len, reverse=True):
        if not part or (smallest := smallest + (first := min(part))) > most:
            return {}
        factor = product
        product = np.zeros(min(len(factor) + max(part) - first, most - smallest + 1), dtype=object)
        for size, count in part.items():
            terms = product[size - first :][: len(factor)]
            terms += factor[: len(terms)] if count == 1 else factor[: len(terms)] * count
    return dict(enumerate(product.tolist(), smallest))


def counts_by_size(problem: Problem, tallies: Tallies) -> Counts:
    """The wanted cliques of a pivot tree, the empty one included. A part's count of sizes up to its
    slot's floor may be short, but no wanted clique has so few vertices there."""
    goal = problem.goal
    most = problem.vertex_count if goal.max_size is None else goal.max_size
    parts: list[Counts] = [
        defaultdict(int, {} if goal.maximal else {0: 1}) for _ in problem.part_ends
    ]
    for (slot, held, pivots), leaves in tallies.items():
        fewest = max(0, problem.first_values[slot] + 1 - held)
        for taken, ways in _choices(pivots, range(fewest, min(pivots, most - held) + 1)):
            parts[slot][held + taken] += leaves * ways
    counts = _product(parts, most)
    return {size: count for size, count in counts.items() if count and goal.floor < size <= most}


def count_visited(problem: Problem, tallies: Tallies) -> int:
    """For a search that visits each clique. It has several parts only when best cliques are
    counted, and then each part is known to have one, even if the search was stopped before it."""
    counts = [tallies[slot, 0, 0] for slot in range(len(problem.part_ends))]
    return math.prod(max(count, 1) for count in counts) if len(counts) > 1 else sum(counts)
