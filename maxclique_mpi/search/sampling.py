"""Estimate the size of a search tree from random descents through it.

A descent follows a few nodes at a time, level by level. Each is searched briefly; one that does not
end is opened, and the next level is drawn from all the children. A node stands for the reciprocal
of its chance to be reached, which makes the total unbiased (Knuth 1975; Chen 1992). The chances
only affect the variance.
"""

from __future__ import annotations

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
from maxclique_mpi import engines
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.contract import UNLIMITED, Search
from maxclique_mpi.system.deadline import Clock

WIDTH = 8  # nodes a level: more waste less on dead ends, fewer give more descents
BRIEF_SECONDS = 3e-4
# A subtree grows about as this power of its candidates. A node's chance mixes that guess with the
# search's own share and with no guess at all, in these co-components, so that none can be far too small.
GROWTH = 8
MIXTURE = (0.7, 0.2, 0.1)
ROOT_GROUPS = 64  # a range of a sparse graph's roots is opened into so many


def _root_groups(roots: Packed) -> list[Packed] | None:
    """Interleaved ranges, unless the roots are few enough to open."""
    start, stop, step = roots[HEADER:].tolist()
    if len(range(start, stop, step)) <= ROOT_GROUPS:
        return None
    groups = np.tile(roots, (ROOT_GROUPS, 1))
    groups[:, HEADER] += step * np.arange(ROOT_GROUPS)
    groups[:, HEADER + 2] *= ROOT_GROUPS
    groups[:, SUBTREE_WEIGHT] //= ROOT_GROUPS
    return list(groups)


class TreeSampler:
    """It searches with incumbents of its own, and raises them when it finds a better clique."""

    def __init__(self, problem: Problem, incumbents: Incumbents, clock: Clock, seed: int) -> None:
        self.incumbents, self._clock = Incumbents(problem.slot_count), clock
        self.incumbents.offer_all(incumbents.contents())
        self._context = engines.SolverContext(problem, self.incumbents, clock, seed)
        self._searches: dict[int, tuple[Search, Search]] = {}
        self._random = np.random.default_rng(seed)
        self._timed_nodes = self._timed_seconds = 0.0

    @property
    def seconds_per_node(self) -> float | None:
        return self._timed_seconds / self._timed_nodes if self._timed_nodes else None

    def descent(self, level: list[Packed]) -> Iterator[float]:
        """The running total of nodes below these subproblems; the last is the estimate."""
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
        """Systematic sampling: the indices drawn, and what each now stands for."""
        if len(level) <= WIDTH:
            return list(range(len(level))), weights.tolist()
        headers = np.array([node[:HEADER] for node in level], dtype=np.float64)
        sizes = (headers[:, VERTEX_COUNT] + 1) / (headers[:, VERTEX_COUNT].max() + 1)
        guesses = np.array([sizes**GROWTH, headers[:, SUBTREE_WEIGHT] + 1, np.ones(len(level))])
        guesses *= weights / weights.max()
        expected = WIDTH * (np.array(MIXTURE) / guesses.sum(axis=1)) @ guesses
        order = np.argsort(expected, kind="stable")
        marks = np.floor(np.cumsum(expected[order]) + self._random.random())
        drawn = order[np.diff(marks, prepend=0) > 0]
        return drawn.tolist(), (weights[drawn] / np.minimum(expected[drawn], 1)).tolist()

    def _searches_of(self, pool: int) -> tuple[Search, Search]:
        """One that searches, and one that opens."""
        if pool not in self._searches:
            opener = self._context.new_search(pool)
            opener.set_spawning(0, UNLIMITED, 0, 0)
            self._searches[pool] = self._context.new_search(pool), opener
        return self._searches[pool]

    def _visit(self, tagged: Packed) -> Iterator[tuple[int, list[Packed]]]:
        """Slice by slice, the nodes that it accounts for, and its children if it is too large."""
        ((pool, node),) = subproblems.by_pool(tagged).items()
        (search, opener), started = self._searches_of(pool), self._clock.now()
        search.add(node)
        nodes = self._run(search)
        while not search.idle and self._clock.now() < started + BRIEF_SECONDS:
            nodes += self._run(search)
        if search.idle:
            yield nodes, []
            return
        self._timed_nodes += nodes
        self._timed_seconds += self._clock.now() - started
        search.abandon()
        if node[KIND] == ROOTS and (groups := _root_groups(node)):
            yield 0, groups
            return
        opener.add(node)
        while not opener.idle:
            nodes = self._run(opener)
            yield nodes, list(subproblems.each(subproblems.tagged(opener.take_spawned(), pool)))

    def _run(self, search: Search) -> int:
        before = search.nodes
        if found := search.run(*self._clock.budget(BRIEF_SECONDS)):
            self.incumbents.offer(*found)
        search.take_cliques()
        self._clock.charge(search.nodes - before)
        return search.nodes - before
