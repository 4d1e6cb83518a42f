"""Estimate the size of a search tree from random walks down through it.

A sample follows a few nodes at a time, level by level. Each is searched briefly; one that does not
end is opened, and the next level is drawn from all the children. A node stands for the reciprocal
of its chance to be reached, which makes the total unbiased (Knuth 1975; Chen 1992). The chances
only affect the variance.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from maxclique_core.search.subproblem_header import (
    HEADER,
    KIND,
    ROOTS,
    SUBTREE_WEIGHT,
    VERTEX_COUNT,
)
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search import tuning
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.contract import UNLIMITED, Search

ROOT_GROUPS = 64  # A range of a sparse graph's roots is opened into so many.


def _root_groups(roots: Packed) -> list[Packed] | None:
    """Make interleaved ranges, unless the roots are few enough to open."""
    start, stop, step = roots[HEADER:].tolist()
    if len(range(start, stop, step)) <= ROOT_GROUPS:
        return None
    groups = np.tile(roots, (ROOT_GROUPS, 1))
    groups[:, HEADER] += step * np.arange(ROOT_GROUPS)
    groups[:, HEADER + 2] *= ROOT_GROUPS
    groups[:, SUBTREE_WEIGHT] //= ROOT_GROUPS
    return list(groups)


class TreeSampler:
    """It searches with a copy of the knowledge, which it improves when it finds a better clique."""

    def __init__(self, context: SolverContext, seed: int) -> None:
        knowledge = Knowledge(context.problem.slot_count, *context.knowledge.lasting())
        self.knowledge, self._clock = knowledge, context.clock
        problem, engines = context.problem, context.engines
        self._context = SolverContext(problem, knowledge, engines, self._clock, seed)
        self._searches: dict[int, tuple[Search, Search]] = {}
        self._random = np.random.default_rng(seed)
        self._timed_nodes = self._timed_seconds = 0.0

    @property
    def seconds_per_node(self) -> float | None:
        return self._timed_seconds / self._timed_nodes if self._timed_nodes else None

    def sample(self, level: list[Packed]) -> Iterator[float]:
        """Yield running totals of the nodes below these subproblems. The last is the estimate."""
        weights, total = np.ones(len(level)), 0.0
        yield total
        while level:
            below: list[Packed] = []
            weights_below: list[float] = []
            for index, weight in zip(*self._draw(level, weights), strict=True):
                for nodes, children in self._visit(level[index]):
                    total += weight * nodes
                    below += children
                    weights_below += [weight] * len(children)
                    yield total
            level, weights = below, np.array(weights_below)

    def _draw(
        self, level: list[Packed], weights: NDArray[np.float64]
    ) -> tuple[list[int], list[float]]:
        """Draw by systematic sampling, and return the indices and what each now stands for."""
        if len(level) <= tuning.SAMPLE_WIDTH:
            return list(range(len(level))), weights.tolist()
        headers = np.array([node[:HEADER] for node in level], dtype=np.float64)
        sizes = (headers[:, VERTEX_COUNT] + 1) / (headers[:, VERTEX_COUNT].max() + 1)
        by_size = sizes**tuning.SUBTREE_GROWTH
        guesses = np.array([by_size, headers[:, SUBTREE_WEIGHT] + 1, np.ones(len(level))])
        guesses *= weights / weights.max()
        mixture = np.array(tuning.GUESS_MIXTURE) / guesses.sum(axis=1)
        expected = tuning.SAMPLE_WIDTH * mixture @ guesses
        order = np.argsort(expected, kind="stable")
        marks = np.floor(np.cumsum(expected[order]) + self._random.random())
        drawn = order[np.diff(marks, prepend=0) > 0]
        return drawn.tolist(), (weights[drawn] / np.minimum(expected[drawn], 1)).tolist()

    def _searches_of(self, pool: int) -> tuple[Search, Search]:
        """Return one that searches, and one that opens."""
        if pool not in self._searches:
            opener = self._context.new_search(pool)
            opener.set_spawning(0, UNLIMITED, 0, 0)
            self._searches[pool] = self._context.new_search(pool), opener
        return self._searches[pool]

    def _visit(self, tagged: Packed) -> Iterator[tuple[int, list[Packed]]]:
        """Yield the nodes of each slice, and the node's children if it is too large to finish."""
        ((pool, node),) = subproblems.by_pool(tagged).items()
        (search, opener), started = self._searches_of(pool), self._clock.now()
        search.add(node)
        nodes = self._run(search)
        while not search.idle and self._clock.now() < started + tuning.BRIEF_SECONDS:
            nodes += self._run(search)
        if search.idle:
            yield nodes, []
            return
        self._timed_nodes += nodes
        self._timed_seconds += self._clock.now() - started
        search.abandon()
        if node[KIND] == ROOTS and (groups := _root_groups(node)):
            yield 0, [subproblems.tagged(group, pool) for group in groups]
            return
        opener.add(node)
        while not opener.idle:
            nodes = self._run(opener)
            yield nodes, list(subproblems.each(subproblems.tagged(opener.take_spawned(), pool)))

    def _run(self, search: Search) -> int:
        before = search.nodes
        if found := search.run(*self._clock.budget(tuning.BRIEF_SECONDS)):
            self.knowledge.incumbents.offer(*found)
        search.take_cliques()
        self._clock.charge(search.nodes - before)
        return search.nodes - before
