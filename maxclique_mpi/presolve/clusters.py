"""A bound for graphs whose complement almost falls apart.

However the vertices are partitioned, the clusters' clique numbers add up to a bound. Where the
clusters are joined by nearly all edges it is often exact, and far below any colouring's.
"""

from __future__ import annotations

import numpy as np

from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import density_of
from maxclique_mpi.model.problem import Matrix
from maxclique_mpi.presolve.small_search import SmallSearch
from maxclique_mpi.system.deadline import Deadline

LEAST_DENSITY = 0.78
# A cluster grows while more than this share of the pairs that it gains are conflicts.
CONFLICT_SHARE = 0.25
SWEEPS = (8, 2, 2)
SECONDS_PER_STEP = 1e-8  # of a sweep, for each end of a conflict
# Both limit the cost: the largest cluster's share of the vertices, and the nodes spent on one.
LARGEST_CLUSTER = 0.6
CLUSTER_NODES = 20_000


def _clusters(conflicts: Matrix) -> list[np.ndarray]:
    """Move single vertices between clusters, and then whole clusters, as Louvain's method does."""
    from maxclique_core.graphs.communities import communities

    order, sizes = np.arange(len(conflicts)), np.ones(len(conflicts), dtype=np.int64)
    for sweeps in SWEEPS:
        offsets, neighbours = kernel.rows_from_matrix(kernel.submatrix(conflicts, order))
        cluster_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        rows = offsets[np.append(0, np.cumsum(sizes))], cluster_of[neighbours]
        labels = communities(*rows, sizes, CONFLICT_SHARE, sweeps)[cluster_of]
        order, sizes = order[np.argsort(labels, kind="stable")], np.bincount(labels)
        sizes = sizes[sizes > 0]
    return np.split(order, np.cumsum(sizes)[:-1])


def _sum_of_clique_numbers(
    matrix: Matrix, clusters: list[np.ndarray], bound: int, deadline: Deadline
) -> int:
    search, total = SmallSearch(matrix), 0
    for cluster in clusters:
        total += len(search.largest_clique(cluster, len(cluster), CLUSTER_NODES))
        if not search.finished or total >= bound or deadline.expired:
            return bound
    return total


def cluster_bound(matrix: Matrix, bound: int, deadline: Deadline) -> int:
    """The smaller of `bound` and what the clusters give."""
    density, size = density_of(matrix), len(matrix)
    seconds = SECONDS_PER_STEP * sum(SWEEPS) * (1 - density) * size**2
    if density < LEAST_DENSITY or not deadline.affords(seconds):
        return bound
    clusters = _clusters(kernel.complement_of(matrix))
    if len(clusters) >= bound or max(map(len, clusters)) > LARGEST_CLUSTER * size:
        return bound
    return _sum_of_clique_numbers(matrix, clusters, bound, deadline)
