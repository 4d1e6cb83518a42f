"""A Search that looks for symmetry below the root, on whichever worker has the node.

An orbital node first gets a trial by the ordinary search, for a few times as long as finding its
orbits would take. So orbits are only sought where they can save more than they cost.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable

from maxclique_core.search.subproblem_header import (
    BOUND,
    CLIQUE_SIZE,
    FRAME,
    HEADER,
    KIND,
    NODE,
    SLOT,
    SUBTREE_WEIGHT,
    VERTEX_COUNT,
)
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import Entry, Incumbents
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.model.subproblems import NOTHING, ORBITAL_NODE, Packed, subtree_weight
from maxclique_mpi.search.contract import Search
from maxclique_mpi.symmetry import automorphisms
from maxclique_mpi.symmetry.branching import orbital_branches
from maxclique_mpi.system.deadline import Clock, for_one_call

# A trial's nodes. Orbits cost about a third as much: both grow with the square of the candidates.
TRIAL_NODES = 10_000


def _as_kind(node: Packed, kind: int) -> Packed:
    copy = node.copy()
    copy[KIND] = kind
    return copy


class OrbitalSearch:
    def __init__(
        self,
        problem: Problem,
        incumbents: Incumbents,
        clock: Clock,
        make_search: Callable[[], Search],
    ) -> None:
        self._problem, self._incumbents, self._clock = problem, incumbents, clock
        self._plain, self._trial = make_search(), make_search()
        self._components: dict[int, CoComponent] = {}
        self._queue: deque[Packed] = deque()
        self._spawned: list[Packed] = []
        self._on_trial = NOTHING
        self._trial_ends = 0
        self._above: int | None = None  # see `set_spawning`
        self._share_done = 0.0

    @property
    def nodes(self) -> int:
        return self._plain.nodes + self._trial.nodes

    @property
    def idle(self) -> bool:
        return self._plain.idle and not self._queue and not len(self._on_trial)

    def _waiting(self) -> list[Packed]:
        return [*subproblems.each(self._on_trial), *self._queue]

    @property
    def weight_ahead(self) -> float:
        return self._plain.weight_ahead + sum(map(subtree_weight, self._waiting()))

    @property
    def weight_done(self) -> float:
        return self._plain.weight_done + self._share_done

    def add(self, packed: Packed) -> None:
        for node in subproblems.each(packed):
            (self._queue.append if node[KIND] == ORBITAL_NODE else self._plain.add)(node)

    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None:
        self._plain.set_spawning(lower, upper, depth, above)
        self._above = above

    def run(self, nodes: int, seconds: float = 1e9, share: float = math.inf) -> Entry | None:
        if not self._plain.idle:
            return self._plain.run(nodes, seconds, share)
        if not len(self._on_trial) and not self._begin_trial(share):
            return None
        found = self._trial.run(min(nodes, self._trial_ends - self._trial.nodes), seconds)
        if self._trial.idle:
            self._share_done += subtree_weight(self._on_trial)
            self._on_trial = NOTHING
        elif self._trial.nodes >= self._trial_ends and not found:
            self._branch()
        return found

    def _begin_trial(self, wanted: float) -> bool:
        """Of the next node that is neither pruned nor handed out whole."""
        while self._queue and wanted >= 0:
            node = self._queue.popleft()
            if node[BOUND] <= self._incumbents.cutoffs[node[SLOT]]:
                self._share_done += subtree_weight(node)
            elif self._above == -1 and subtree_weight(node) <= 2 * wanted:
                self._spawned.append(node)
                wanted -= subtree_weight(node)
            else:
                self._on_trial, self._trial_ends = node, self._trial.nodes + TRIAL_NODES
                self._trial.add(_as_kind(node, NODE))
                return True
        return False

    def _branch(self) -> None:
        node, self._on_trial, unsearched = self._on_trial, NOTHING, self._trial.abandon()
        slot, branches = int(node[SLOT]), None
        component = self._components.setdefault(
            slot, CoComponent(self._problem, slot, self._incumbents)
        )
        if automorphisms.library_installed():  # this rank may lack it
            deadline = for_one_call(self._clock, self._problem.ends_at)
            branches = orbital_branches(component, self._reduced(node), deadline)
        if branches is None:
            self._plain.add(unsearched)
        else:
            self._queue.extendleft(reversed(branches))

    def _reduced(self, node: Packed) -> Packed:
        """Without the vertices that opening it takes or drops, whose symmetry is of no use."""
        if not self._problem.reduce:
            return node
        self._trial.add(_as_kind(node, NODE))
        found = self._trial.run(1)
        frame = self._trial.abandon()
        if found or len(list(subproblems.each(frame))) != 1 or frame[KIND] != FRAME:
            return node
        clique = frame[HEADER : HEADER + frame[CLIQUE_SIZE]]
        vertices = frame[HEADER + len(clique) :][: frame[VERTEX_COUNT]]
        candidates = sorted(max(vertex, ~vertex) for vertex in vertices.tolist())
        reduced = subproblems.node(clique.tolist(), candidates, int(frame[BOUND]), int(node[SLOT]))
        reduced[SUBTREE_WEIGHT] = node[SUBTREE_WEIGHT]
        return reduced

    def take_spawned(self) -> Packed:
        spawned, self._spawned = self._spawned, []
        if self._above is not None and self._above >= 0:  # every child is wanted
            spawned += self._queue
            self._queue.clear()
        return subproblems.join([self._plain.take_spawned(), *spawned])

    def take_cliques(self) -> Packed:
        return NOTHING

    def split(self) -> Packed:
        busy = bool(len(self._on_trial)) or not self._plain.idle
        given = (len(self._queue) + busy) // 2
        if not given:
            return self._plain.split()
        return subproblems.join([self._queue.pop() for _ in range(given)][::-1])

    def open_subproblems(self) -> Packed:
        return subproblems.join([self._plain.open_subproblems(), *self._spawned, *self._waiting()])

    def abandon(self) -> Packed:
        packed = self.open_subproblems()
        self._plain.abandon()
        self._trial.abandon()
        self._spawned, self._on_trial = [], NOTHING
        self._queue.clear()
        return packed
