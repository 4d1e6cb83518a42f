"""This is the short way to a Search: write a solver that takes one node at a time."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from maxclique_core.search.subproblem_header import (
    BOUND,
    CLIQUE_SIZE,
    HEADER,
    SLOT,
    VERTEX_COUNT,
    WHOLE_WEIGHT,
)
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Find
from maxclique_mpi.model.problem import Vertices
from maxclique_mpi.model.subproblems import NOTHING, Packed, subtree_weight
from maxclique_mpi.search import tuning
from maxclique_mpi.search.contract import Search
from maxclique_mpi.search.queue import SubproblemQueue
from maxclique_mpi.search.shared_pool import SharedPool

#: A node is its clique, its candidates, its bound and its fraction of the loaded node's work, in
#: the co-component's own vertices. A fifth element holds integers that `load` gets back.
Node = tuple[list[int], Vertices, int, float] | tuple[list[int], Vertices, int, float, Packed]


class NodeSolver(Protocol):
    """It searches below one loaded node. Its methods mean what those of a Search do."""

    @property
    def nodes(self) -> int: ...
    @property
    def idle(self) -> bool: ...
    @property
    def fraction_left(self) -> float: ...
    def load(
        self, clique: list[int], candidates: Vertices, bound: int, own: Packed = ..., /
    ) -> None: ...
    def run(self, incumbent: int, nodes: int, seconds: float) -> tuple[int, list[int]] | None: ...
    def split(self) -> Sequence[Node]: ...
    def open_nodes(self) -> Sequence[Node]: ...
    def clear(self) -> None: ...


def searching_by(make_solver: Callable[[SharedPool], NodeSolver]) -> Callable[[SharedPool], Search]:
    return lambda shared: NodeSearch(shared, make_solver)


class NodeSearch(SubproblemQueue):
    def __init__(self, shared: SharedPool, make_solver: Callable[[SharedPool], NodeSolver]) -> None:
        super().__init__()
        self._shared, self._component, self._make_solver = shared, shared.component, make_solver
        self._spawning: tuple[int, int, int, int] | None = None
        self._slot: int | None = None  # The node in hand has this slot.
        self._opening = False  # That node is only to be split.
        self._loaded_weight = self._taken_weight = 0.0

    @cached_property
    def _solver(self) -> NodeSolver:
        return self._make_solver(self._shared)

    @property
    def idle(self) -> bool:
        return self._slot is None and super().idle

    @property
    def _weight_in_hand(self) -> float:
        return 0.0 if self._slot is None else self._loaded_weight * self._solver.fraction_left

    @property
    def weight_ahead(self) -> float:
        return self._weight_in_hand + super().weight_ahead

    @property
    def weight_done(self) -> float:
        return self._taken_weight - self._weight_in_hand

    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None:
        self._spawning = lower, upper, depth, above
        self._opening = upper > 0

    def run(self, nodes: int, seconds: float = 1e9, weight: float = math.inf) -> Find | None:
        while self._slot is None and self.queue:
            weight -= self._take_next(weight)
            if weight <= 0:
                break
        if self._slot is None:
            return None
        if weight >= 1 and self._opening and self._spawning and self._spawning[3] < 0:
            self.spawned.append(self._give_all())  # The manager now wants it whole.
            return None
        solver, before = self._solver, self._solver.nodes
        cutoff = int(self._shared.cutoffs[self._slot])
        found = solver.run(cutoff, tuning.OPENING_NODES if self._opening else nodes, seconds)
        self.nodes += solver.nodes - before
        if solver.idle:
            self._slot = None
        elif self._opening and len(given := self._give(solver.split())):
            self.put_first(subproblems.join([self._give_all(), given]))
        return found and (self._component.slot, found[0], self._component.in_problem(found[1]))

    def _take_next(self, wanted: float) -> float:
        """Drop, hand out or load the head of the queue, and return the weight handed out."""
        subproblem = self.take_first()
        weight = subtree_weight(subproblem)
        self._taken_weight += weight
        if subproblem[BOUND] <= self._shared.cutoffs[subproblem[SLOT]]:
            return 0.0
        self._opening = False
        if self._spawning:
            lower, upper, depth, above = self._spawning
            size = subproblem[VERTEX_COUNT]
            if above >= 0:  # A thief opens large nodes for its stack, and solves the rest.
                self._opening = size > above and upper > 0
            elif size >= lower:
                shallow = subproblem[CLIQUE_SIZE] < depth
                large = weight > max(2 * wanted, tuning.LARGE_SUBTREE)
                self._opening = size >= upper or shallow or large
                if not self._opening:
                    self.spawned.append(subproblem)
                    return max(weight, 1 / WHOLE_WEIGHT)
        self._load(subproblem)
        return 0.0

    def _load(self, subproblem: Packed) -> None:
        self._slot, self._loaded_weight = int(subproblem[SLOT]), subtree_weight(subproblem)
        size = subproblem[CLIQUE_SIZE]
        end = HEADER + size + subproblem[VERTEX_COUNT]
        vertices = (subproblem[HEADER:end] - self._component.vertices.start).astype(np.int32)
        own = [subproblem[end:]] if end < len(subproblem) else []
        self._solver.load(vertices[:size].tolist(), vertices[size:], int(subproblem[BOUND]), *own)

    def _packed(self, nodes: Sequence[Node]) -> Packed:
        assert self._slot is not None
        return subproblems.join(
            subproblems.node(
                self._component.in_problem(clique),
                np.asarray(candidates) + self._component.vertices.start,
                bound,
                self._slot,
                self._loaded_weight * min(1.0, max(0.0, fraction)),
                *own,
            )
            for clique, candidates, bound, fraction, *own in nodes
        )

    def _give(self, nodes: Sequence[Node]) -> Packed:
        self._taken_weight -= self._loaded_weight * sum(node[3] for node in nodes)
        return self._packed(nodes)

    def _give_all(self) -> Packed:
        if self._slot is None:
            return NOTHING
        packed = self._give(self._solver.open_nodes())
        self._solver.clear()
        self._slot = None
        return packed

    def take_spawned(self) -> Packed:
        if self._spawning and self._spawning[3] >= 0:  # The stack takes what opening gave.
            return super().abandon()
        return super().take_spawned()

    def split(self) -> Packed:
        if given := (len(self.queue) + (self._slot is not None)) // 2:
            return self.take_last(given)
        return NOTHING if self._slot is None else self._give(self._solver.split())

    def open_subproblems(self) -> Packed:
        in_hand = NOTHING if self._slot is None else self._packed(self._solver.open_nodes())
        return subproblems.join([in_hand, super().open_subproblems()])

    def abandon(self) -> Packed:
        return subproblems.join([self._give_all(), super().abandon()])
