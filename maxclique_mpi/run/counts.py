"""Turn the search's tallies into the exact number of cliques of each size."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from maxclique_mpi.model.problem import Problem
from maxclique_mpi.system.deadline import Deadline

#: They count the leaves for each slot, number of held vertices and number of pivots.
Tallies = Counter[tuple[int, int, int]]
Counts = dict[int, int]  # They count the cliques of each size.
Expired = Callable[[], bool]

GRACE_SECONDS = 0.25  # Even a search that was stopped gets its tallies added up.


class Allowance:
    """It limits the arithmetic after a search, which is long with thousands of co-components."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline, self._not_before = deadline, time.monotonic() + GRACE_SECONDS
        self.spent = False  # If it is, the counts are only lower bounds.

    def expired(self) -> bool:
        self.spent = self.spent or (time.monotonic() > self._not_before and self._deadline.expired)
        return self.spent


def sizes_below(problem: Problem, slot: int, held: int, pivots: int) -> Iterator[tuple[int, int]]:
    """Yield each wanted size of a leaf's cliques, with their number: a binomial coefficient."""
    if pivots < 0:  # The leaves are a digit of a sweep's count, at this complemented bit position.
        yield held, 1 << ~pivots
        return
    fewest = max(0, problem.first_values[slot] + 1 - held)
    ways = math.comb(pivots, fewest)
    for taken in range(fewest, min(pivots, largest_size(problem) - held) + 1):
        yield held + taken, ways
        ways = ways * (pivots - taken) // (taken + 1)


def largest_size(problem: Problem) -> int:
    return problem.vertex_count if problem.goal.max_size is None else problem.goal.max_size


def counts_of_components(
    problem: Problem, tallies: Tallies, expired: Expired = bool
) -> list[Counts]:
    """Count the cliques of each co-component, the empty one included. The count of sizes up to its
    slot's cutoff may be short, but no wanted clique has so few vertices there."""
    empty = {} if problem.goal.maximal else {0: 1}
    components: list[Counts] = [defaultdict(int, empty) for _ in problem.component_ends]
    for (slot, held, pivots), leaves in tallies.items():
        if expired():
            break
        for size, ways in sizes_below(problem, slot, held, pivots):
            components[slot][size] += leaves * ways
    return components


def product_of(components: list[Counts], most: int, expired: Expired = bool) -> Counts:
    """Multiply the counts as polynomials, since any cliques of two co-components go together.

    Once `expired`, each remaining co-component adds one smallest clique, which gives lower bounds.
    """
    smallest, product = 0, np.ones(1, dtype=object)  # The product starts at that size.
    for component in sorted(components, key=len, reverse=True):
        if not component or (smallest := smallest + (first := min(component))) > most:
            return {}
        if expired():
            continue
        length = min(len(product) + max(component) - first, most - smallest + 1)
        longer = np.zeros(length, dtype=object)
        for size, count in component.items():
            if expired():
                break
            terms = longer[size - first :][: len(product)]
            terms += product[: len(terms)] if count == 1 else product[: len(terms)] * count
        else:
            product = longer
    return dict(enumerate(product.tolist(), smallest))


def wanted_counts(problem: Problem, product: Counts) -> Counts:
    cutoff, most = problem.goal.cutoff, largest_size(problem)
    return {size: count for size, count in product.items() if count and cutoff < size <= most}


def count_visited(problem: Problem, tallies: Tallies) -> int:
    """Add up a search that visits each clique. It has several co-components only when best cliques
    are counted. Each is then known to have one, even if the search was stopped before it."""
    counts = [0] * len(problem.component_ends)
    for (slot, _, pivots), leaves in tallies.items():
        counts[slot] += leaves << pivots
    return math.prod(max(count, 1) for count in counts) if len(counts) > 1 else sum(counts)
