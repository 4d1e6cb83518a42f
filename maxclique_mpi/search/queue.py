"""The queue is the simplest Search: it holds subproblems, and hands them out as they are."""

import math
from collections import deque

from maxclique_core.search.subproblem_header import SUBTREE_WEIGHT, WHOLE_WEIGHT
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Find
from maxclique_mpi.model.subproblems import NOTHING, Packed


class SubproblemQueue:
    """A manager uses it where opening a node is dear. The searches in Python build on it."""

    def __init__(self) -> None:
        self.nodes = 0
        self.queue: deque[Packed] = deque()
        self.spawned: list[Packed] = []
        self._weight = 0

    @property
    def idle(self) -> bool:
        return not self.queue

    @property
    def weight_ahead(self) -> float:
        return self._weight / WHOLE_WEIGHT

    @property
    def weight_done(self) -> float:
        return 0.0

    def _counted(self, packed: Packed) -> list[Packed]:
        pieces = list(subproblems.each(packed))
        self._weight += sum(int(piece[SUBTREE_WEIGHT]) for piece in pieces)
        return pieces

    def add(self, packed: Packed) -> None:
        self.queue.extend(self._counted(packed))

    def put_first(self, packed: Packed) -> None:
        self.queue.extendleft(reversed(self._counted(packed)))

    def take_first(self) -> Packed:
        self._weight -= int(self.queue[0][SUBTREE_WEIGHT])
        return self.queue.popleft()

    def take_last(self, count: int) -> Packed:
        pieces = [self.queue.pop() for _ in range(count)]
        self._weight -= sum(int(piece[SUBTREE_WEIGHT]) for piece in pieces)
        return subproblems.join(reversed(pieces))

    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None:
        pass

    def run(self, nodes: int, seconds: float = 1e9, weight: float = math.inf) -> Find | None:
        while self.queue and (weight > 0 or not self.spawned):
            self.spawned.append(self.take_first())
            weight -= subproblems.subtree_weight(self.spawned[-1])
        return None

    def take_spawned(self) -> Packed:
        spawned, self.spawned = self.spawned, []
        return subproblems.join(spawned)

    def take_cliques(self) -> Packed:
        return NOTHING

    def split(self) -> Packed:
        return self.take_last(len(self.queue) // 2)

    def open_subproblems(self) -> Packed:
        return subproblems.join([*self.spawned, *self.queue])

    def abandon(self) -> Packed:
        spawned, self.spawned = self.spawned, []
        return subproblems.join([*spawned, self.take_last(len(self.queue))])
