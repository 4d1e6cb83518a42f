"""Find a greedy clique, and drop the vertices and edges that lie in no larger one."""

from __future__ import annotations

import numpy as np

from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import edge_scan_seconds
from maxclique_mpi.model.problem import Matrix, Vertices
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline

GREEDY_STARTS = 32
# A pass over all edges costs as much as a shallow search, so it is made only when this many
# sampled rows lose at least one edge each, on average.
SAMPLED_ROWS = 8


def greedy_clique(matrix: Matrix) -> list[int]:
    order = np.argsort(-kernel.degrees_of(matrix), kind="stable")
    clique = kernel.greedy_clique(kernel.submatrix(matrix, order), GREEDY_STARTS)
    return list(order[clique].tolist())


def know_greedy_clique(instance: Instance, deadline: Deadline) -> None:
    assert instance.matrix is not None
    instance.know(greedy_clique(instance.matrix))


def clean(matrix: Matrix, cutoff: int, deadline: Deadline) -> tuple[Matrix, Vertices]:
    """The remaining graph, and its vertices. It may have modified `matrix`.

    In a clique of cutoff + 1 vertices, each has `cutoff` neighbours and each pair cutoff - 1.
    """
    kept = np.arange(len(matrix), dtype=np.int32)
    cutoff = min(cutoff, len(matrix))
    while len(matrix):
        if kernel.degrees_of(matrix).min() < cutoff:
            core = np.sort(kernel.degeneracy_order(matrix, cutoff))
            matrix, kept = kernel.submatrix(matrix, core), kept[core]
        stride = max(1, len(matrix) // SAMPLED_ROWS)
        if kernel.drop_weak_edges(matrix, cutoff - 1, stride) < SAMPLED_ROWS:
            break
        if not deadline.affords(edge_scan_seconds(matrix)):
            break
        kernel.drop_weak_edges(matrix, cutoff - 1)
    return matrix, kept


def drop_hopeless(instance: Instance, deadline: Deadline) -> None:
    assert instance.matrix is not None
    matrix, kept = clean(instance.matrix, instance.cutoff, deadline)
    if len(kept) < instance.size:
        instance.postsolve.methods.append("reductions")
        instance.was_reduced = True
    instance.rename(kept)
    instance.use_matrix(matrix)
