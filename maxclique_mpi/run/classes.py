"""Under --distinct, rank 0 keeps the first clique that it gets of each class."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

from maxclique_mpi.graph import Graph
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.symmetry.classes import InputGroup, require_classes


class Classes:
    def __init__(self, graph: Graph, weighted: bool, required: tuple[int, ...]) -> None:
        require_classes(graph)
        self._group = InputGroup(graph, weighted, required)
        self._names: set[bytes] = set()
        self._members: list[list[int]] = []  # Each class has one, in the input's vertices.
        self.sizes: list[int] = []
        self.waiting: deque[list[int]] = deque()  # These cliques of the problem have no class yet.

    def is_new(self, clique: list[int]) -> bool:
        if (name := self._group.class_name(clique)) in self._names:
            return False
        self._names.add(name)
        self._members.append(clique)
        self.sizes.append(self._group.class_size(clique))
        return True

    def first_of_each(
        self, packed: Packed, restore: Callable[[list[int]], list[int]], stop: Callable[[], bool]
    ) -> Iterator[list[int]]:
        """A canonical form takes milliseconds, so those after a stop wait for a resumed run."""
        numbers, at = packed.tolist(), 0
        while at < len(numbers):
            self.waiting.append(numbers[at + 1 : (at := at + 1 + numbers[at])])
        while self.waiting and not stop():
            if self.is_new(restore(clique := self.waiting.popleft())):
                yield clique

    def state(self) -> dict[str, Any]:
        """The names are not saved, since another release of bliss may give others."""
        return {"members": self._members, "waiting": list(self.waiting)}

    def restore(self, state: dict[str, Any]) -> None:
        self._names, self._members, self.sizes = set(), [], []
        self.waiting = deque(state["waiting"])
        for clique in state["members"]:
            self.is_new(clique)
