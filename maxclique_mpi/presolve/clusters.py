"""Bound a graph whose complement almost falls apart.

However the vertices are partitioned, the clusters' clique numbers add up to a bound. Where the
clusters are joined by nearly all edges it is often exact, and far below any colouring's.
"""

import numpy as np

from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import density_of
from maxclique_mpi.model.problem import Matrix
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.small_search import small_optimum
from maxclique_mpi.system.deadline import Deadline

SECONDS_PER_CONFLICT = 1.2e-7  # All sweeps together take about this long for each end of one.


def _clusters(conflicts: Matrix) -> list[np.ndarray]:
    """Move single vertices between clusters, and then whole clusters, as Louvain's method does."""
    from maxclique_core.graphs.communities import communities

    order, sizes = np.arange(len(conflicts)), np.ones(len(conflicts), dtype=np.int64)
    for sweeps in (tuning.VERTEX_SWEEPS, tuning.CLUSTER_SWEEPS, tuning.CLUSTER_SWEEPS):
        offsets, neighbours = kernel.rows_from_matrix(kernel.submatrix(conflicts, order))
        cluster_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        rows = offsets[np.append(0, np.cumsum(sizes))], cluster_of[neighbours]
        labels = communities(*rows, sizes, tuning.CLUSTER_CONFLICT_FRACTION, sweeps)[cluster_of]
        order, sizes = order[np.argsort(labels, kind="stable")], np.bincount(labels)
        sizes = sizes[sizes > 0]
    return np.split(order, np.cumsum(sizes)[:-1])


def solved_clusters(matrix: Matrix, bound: int, deadline: Deadline) -> list[tuple[np.ndarray, int]]:
    """Return the clusters with their clique numbers, if those add up to less than `bound`."""
    density, size = density_of(matrix), len(matrix)
    seconds = SECONDS_PER_CONFLICT * (1 - density) * size**2
    if density < tuning.CLUSTER_DENSITY or not deadline.affords(seconds):
        return []
    clusters = _clusters(kernel.complement_of(matrix))
    if len(clusters) >= bound or max(map(len, clusters)) > tuning.LARGEST_CLUSTER * size:
        return []
    solved, total = [], 0
    for cluster in clusters:
        best = small_optimum(kernel.submatrix(matrix, cluster), None, tuning.CLUSTER_NODES)
        if best is None or total + best[0] >= bound or deadline.expired:
            return []
        solved.append((cluster, best[0]))
        total += best[0]
    return solved


def cluster_bound(matrix: Matrix, bound: int, deadline: Deadline) -> int:
    """Return the smaller of `bound` and what the clusters give."""
    return sum(value for _, value in solved_clusters(matrix, bound, deadline)) or bound
