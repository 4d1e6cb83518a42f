"""The search of a co-component whose colour classes are few more than its best clique has vertices.

Presolve puts the vertices of such a co-component class by class, so a greedy colouring finds them again.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel, partition_kernel
from maxclique_mpi.search.contract import Engine, NodeSolver, SharedPool, needs_matrix
from maxclique_mpi.search.node_search import searching_by

if TYPE_CHECKING:
    from maxclique_core.engines.partition_baseline import ConflictTable

# With smaller classes on average, the bitset search is as good.
LEAST_CLASS_SIZE = 4
# A node costs the square of the classes, and every class gets as many lanes as the largest.
MOST_CLASSES = 512
MOST_TABLE_BYTES = 1 << 25
# It is the favourite if a clique leaves out at most so many classes, and at most this share.
MOST_LEFT_OUT, SHARE_LEFT_OUT = 10, 0.27
# A greedy clique reaches about this share of a tight partition. Below it, no walk is tried.
GREEDY_SHARE = 0.55
TRIAL_MOVES = 20_000


def table_of(component: CoComponent) -> ConflictTable:
    conflicts, class_of = (
        kernel.complement_of(component.matrix),
        kernel.greedy_colours(component.matrix),
    )
    order = np.lexsort((kernel.degrees_of(conflicts), class_of))
    classes = np.split(order, np.cumsum(np.bincount(class_of))[:-1])
    return partition_kernel().ConflictTable(conflicts, classes)


def _solver(shared: SharedPool) -> NodeSolver:
    return partition_kernel().PartitionSearch(table_of(shared.component))


def _obstacle(component: CoComponent) -> str | None:
    if component.weights is not None:
        return "it takes no weights"
    if not component.fits_matrix:
        return needs_matrix(component)
    sizes = np.bincount(kernel.greedy_colours(component.matrix))
    table_bytes = component.size * len(sizes) * (sizes.max() + 31) // 8
    if len(sizes) > MOST_CLASSES or table_bytes > MOST_TABLE_BYTES:
        return f"{len(sizes):,} colour classes of up to {sizes.max():,} vertices are too many"
    return None


def _is_tight(component: CoComponent) -> bool:
    if (
        component.is_small
        or _obstacle(component)
        or component.colour_count > component.size / LEAST_CLASS_SIZE
    ):
        return False
    classes = component.colour_count
    tight = classes - int(min(MOST_LEFT_OUT, SHARE_LEFT_OUT * classes))
    greedy = component.greedy_size()
    if not GREEDY_SHARE * classes <= greedy < tight:
        return greedy >= tight
    walk = partition_kernel().PartitionWalk(table_of(component), 0)
    return walk.run(tight - 1, TRIAL_MOVES, 1e9) is not None


def has_tight_partition(component: CoComponent) -> bool:
    """As presolve found."""
    return component.problem.favourites.get(component.index) == PARTITION.name


PARTITION = Engine("partition", searching_by(_solver), lambda component: 0.0, _obstacle, _is_tight)
