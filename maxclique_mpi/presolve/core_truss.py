"""Find a greedy clique. The core and truss reductions then drop what lies in no larger one."""

import numpy as np

from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import edge_scan_seconds
from maxclique_mpi.model.problem import Matrix, Vertices
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline


def greedy_clique(matrix: Matrix) -> list[int]:
    order = np.argsort(-kernel.degrees_of(matrix), kind="stable")
    clique = kernel.greedy_clique(kernel.submatrix(matrix, order), tuning.GREEDY_STARTS)
    return list(order[clique].tolist())


def know_greedy_clique(instance: Instance, deadline: Deadline) -> None:
    assert instance.matrix is not None
    instance.know(greedy_clique(instance.matrix))


def core_and_truss(matrix: Matrix, cutoff: int, deadline: Deadline) -> tuple[Matrix, Vertices]:
    """Return the reduced graph and its vertices. This may modify `matrix`.

    In a clique of cutoff + 1 vertices, each has `cutoff` neighbours and each pair cutoff - 1.
    """
    kept = np.arange(len(matrix), dtype=np.int32)
    cutoff = min(cutoff, len(matrix))
    while len(matrix):
        if kernel.degrees_of(matrix).min() < cutoff:
            core = np.sort(kernel.degeneracy_order(matrix, cutoff))
            matrix, kept = kernel.submatrix(matrix, core), kept[core]
        stride = max(1, len(matrix) // tuning.SAMPLED_ROWS)
        if kernel.drop_weak_edges(matrix, cutoff - 1, stride) < tuning.SAMPLED_ROWS:
            break
        if not deadline.affords(edge_scan_seconds(matrix)):
            break
        kernel.drop_weak_edges(matrix, cutoff - 1)
    return matrix, kept


def reduce_to_truss(instance: Instance, deadline: Deadline) -> list[str]:
    assert instance.matrix is not None
    matrix, kept = core_and_truss(instance.matrix, instance.cutoff, deadline)
    reduced = len(kept) < instance.size
    instance.was_reduced |= reduced
    instance.rename(kept)
    instance.use_matrix(matrix)
    return ["reductions"] if reduced else []
