"""Run the kernel on the spot, for presolve's own small clique problems."""

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Matrix, Problem


def small_optimum(
    matrix: Matrix, weights: NDArray[np.int64] | None, nodes: int, bound: int = 2**62
) -> tuple[int, list[int]] | None:
    """Return a best clique's value and vertices, or None if so many nodes do not prove one."""
    incumbent = np.zeros(1, dtype=np.int64)
    clique: list[int] = []
    rule = "PROPAGATION" if weights is None else "WEIGHT_SPLITTING"
    search = kernel.Search(Problem(len(matrix), rule, matrix, weights=weights), incumbent)
    search.add(subproblems.node([], range(len(matrix)), bound))
    while not search.idle and (search.nodes < nodes or not clique):
        if found := search.run(max(1, nodes - search.nodes)):
            _, incumbent[0], clique = found
    proven = incumbent[0] >= bound or not len(search.abandon())
    return (int(incumbent[0]), clique) if proven else None
