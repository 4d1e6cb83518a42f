"""Run the kernel on the spot, for presolve's own small clique problems."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Matrix, Problem


class SmallSearch:
    def __init__(self, matrix: Matrix, weights: NDArray[np.int64] | None = None) -> None:
        self._incumbent = np.zeros(1, dtype=np.int64)
        rule = "PROPAGATION" if weights is None else "WEIGHT_SPLITTING"
        problem = Problem(len(matrix), rule, matrix, weights=weights)
        self._search = kernel.Search(problem, self._incumbent)
        self.finished = False

    def largest_clique(self, candidates: ArrayLike, bound: int, nodes: int) -> list[int]:
        """The best found within so many nodes; `finished` tells whether it is a maximum."""
        search = self._search
        best: list[int] = []
        self._incumbent[0] = 0
        search.add(subproblems.node([], candidates, bound))
        last = search.nodes + nodes
        while not search.idle and (search.nodes < last or not best):
            if found := search.run(max(1, last - search.nodes)):
                _, self._incumbent[0], best = found
        self.finished = not len(search.abandon())
        return best
