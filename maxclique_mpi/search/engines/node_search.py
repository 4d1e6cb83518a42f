"""A Search over parts of which some belong to node solvers, and the rest to the bitset kernel."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from maxclique_core.search.subproblem_header import (
    BOUND,
    CLIQUE_SIZE,
    HEADER,
    KIND,
    NODE,
    SLOT,
    VERTEX_COUNT,
    WHOLE_SHARE,
)
from maxclique_mpi.search import subproblems
from maxclique_mpi.search.engines.interface import Node, NodeSolver
from maxclique_mpi.search.incumbents import Entry, Incumbents
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.parts import Part
from maxclique_mpi.search.problem import Problem
from maxclique_mpi.search.subproblems import NOTHING, Packed, share_of

# A node that is only being opened is searched for so many nodes between attempts to split it.
OPENING_NODES = 4
# As in spawning.pxi, a manager hands out whole what is at most this part of all that it has left.
# Opening a node costs it as much as searching several, and the workers would wait.
PIECES_LEFT = 64


class NodeSearch:
    def __init__(
        self, problem: Problem, incumbents: Incumbents, make_solver: Callable[[Part], NodeSolver]
    ) -> None:
        self._problem, self._incumbents, self._make_solver = problem, incumbents, make_solver
        self._kernel = kernel.Search(problem, incumbents.cutoffs)
        self._solvers: dict[int, tuple[Part, NodeSolver]] = {}
        self._queue: deque[Packed] = deque()
        self._spawned: list[Packed] = []
        self._spawning: tuple[int, int, int, int] | None = None
        self._slot: int | None = None  # of the node in hand
        self._opening = False  # that node is only to be split
        self._loaded_share = self._taken_share = 0.0
        self._own_nodes = 0

    @property
    def nodes(self) -> int:
        return self._kernel.nodes + self._own_nodes

    @property
    def idle(self) -> bool:
        return self._kernel.idle and self._slot is None and not self._queue

    @property
    def _share_in_hand(self) -> float:
        if self._slot is None:
            return 0.0
        return self._loaded_share * self._solvers[self._slot][1].fraction_left

    @property
    def share_ahead(self) -> float:
        return self._kernel.share_ahead + self._share_in_hand + sum(map(share_of, self._queue))

    @property
    def share_done(self) -> float:
        return self._kernel.share_done + self._taken_share - self._share_in_hand

    def add(self, packed: Packed) -> None:
        for subproblem in subproblems.each(packed):
            if subproblem[KIND] == NODE and subproblem[SLOT] in self._problem.part_engines:
                self._queue.append(subproblem)
            else:
                self._kernel.add(subproblem)

    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None:
        self._kernel.set_spawning(lower, upper, depth, above)
        self._spawning = lower, upper, depth, above

    def run(self, nodes: int, seconds: float = 1e9, share: float = math.inf) -> Entry | None:
        if not self._kernel.idle:
            return self._kernel.run(nodes, seconds, share)
        while self._slot is None and self._queue:
            share -= self._take_next(share)
            if share <= 0:
                break
        if self._slot is None:
            return None
        slot = self._slot
        part, solver = self._solvers[slot]
        if part.incumbent >= part.bound:
            self._drop()
            return None
        before = solver.nodes
        found = solver.run(part.incumbent, OPENING_NODES if self._opening else nodes, seconds)
        self._own_nodes += solver.nodes - before
        if solver.idle:
            self._slot = None
        elif self._opening and len(given := self._give(solver.split())):
            pieces = subproblems.each(subproblems.join([self._give_all(), given]))
            self._queue.extendleft(reversed(list(pieces)))
        return found and (slot, found[0], part.in_problem(found[1]))

    def _take_next(self, wanted: float) -> float:
        """Drop, hand out or load the head of the queue. Returns the share handed out."""
        subproblem = self._queue.popleft()
        slot, share = int(subproblem[SLOT]), share_of(subproblem)
        self._taken_share += share
        if subproblem[BOUND] <= self._incumbents.cutoffs[slot]:
            return 0.0
        self._opening = False
        if self._spawning:
            lower, upper, depth, above = self._spawning
            size = subproblem[VERTEX_COUNT]
            if above >= 0:  # a thief's stack: large nodes are opened, and the rest solved
                self._opening = size > above and upper > 0
            elif size >= lower:
                shallow = subproblem[CLIQUE_SIZE] < depth
                large = share > 2 * wanted and share * PIECES_LEFT > share + self.share_ahead
                self._opening = size >= upper or shallow or large
                if not self._opening:
                    self._spawned.append(subproblem)
                    return max(share, 1 / WHOLE_SHARE)
        self._load(subproblem)
        return 0.0

    def _load(self, subproblem: Packed) -> None:
        self._slot = slot = int(subproblem[SLOT])
        if slot not in self._solvers:
            part = Part(self._problem, slot, self._incumbents)
            self._solvers[slot] = part, self._make_solver(part)
        part, solver = self._solvers[slot]
        size = subproblem[CLIQUE_SIZE]
        end = HEADER + size + subproblem[VERTEX_COUNT]
        vertices = (subproblem[HEADER:end] - part.vertices.start).astype(np.int32)
        own = [subproblem[end:]] if end < len(subproblem) else []
        solver.load(vertices[:size].tolist(), vertices[size:], int(subproblem[BOUND]), *own)
        self._loaded_share = share_of(subproblem)

    def _packed(self, nodes: Sequence[Node]) -> Packed:
        assert self._slot is not None
        part, _ = self._solvers[self._slot]
        return subproblems.join(
            subproblems.node(
                part.in_problem(clique),
                np.asarray(candidates) + part.vertices.start,
                bound,
                self._slot,
                self._loaded_share * min(1.0, max(0.0, fraction)),
                *own,
            )
            for clique, candidates, bound, fraction, *own in nodes
        )

    def _give(self, nodes: Sequence[Node]) -> Packed:
        self._taken_share -= self._loaded_share * sum(node[3] for node in nodes)
        return self._packed(nodes)

    def _give_all(self) -> Packed:
        if self._slot is None:
            return NOTHING
        packed = self._give(self._solvers[self._slot][1].open_nodes())
        self._drop()
        return packed

    def _drop(self) -> None:
        assert self._slot is not None
        self._solvers[self._slot][1].clear()
        self._slot = None

    def take_spawned(self) -> Packed:
        spawned, self._spawned = self._spawned, []
        if self._spawning and self._spawning[3] >= 0:  # the stack takes what opening gave
            spawned += self._queue
            self._queue.clear()
        return subproblems.join([self._kernel.take_spawned(), *spawned])

    def take_cliques(self) -> Packed:
        return NOTHING

    def split(self) -> Packed:
        busy = self._slot is not None or not self._kernel.idle
        if given := (len(self._queue) + busy) // 2:
            return subproblems.join([self._queue.pop() for _ in range(given)][::-1])
        if self._slot is None:
            return self._kernel.split()
        return self._give(self._solvers[self._slot][1].split())

    def open_subproblems(self) -> Packed:
        in_hand = NOTHING
        if self._slot is not None:
            in_hand = self._packed(self._solvers[self._slot][1].open_nodes())
        waiting = [*self._spawned, in_hand, *self._queue]
        return subproblems.join([self._kernel.open_subproblems(), *waiting])

    def abandon(self) -> Packed:
        waiting = [*self._spawned, self._give_all(), *self._queue]
        self._spawned = []
        self._queue.clear()
        return subproblems.join([self._kernel.abandon(), *waiting])
