"""The search of a part whose colour classes are few more than its best clique has vertices.

Presolve puts the vertices of such a part class by class, so a greedy colouring finds them again.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from maxclique_mpi.search.engines.interface import Board, Engine, NodeSolver, needs_matrix
from maxclique_mpi.search.engines.node_search import searching_by
from maxclique_mpi.search.kernel import kernel, partition_kernel
from maxclique_mpi.search.model.parts import Part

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


def table_of(part: Part) -> ConflictTable:
    conflicts, class_of = kernel.complement_of(part.matrix), kernel.greedy_colours(part.matrix)
    order = np.lexsort((kernel.degrees_of(conflicts), class_of))
    classes = np.split(order, np.cumsum(np.bincount(class_of))[:-1])
    return partition_kernel().ConflictTable(conflicts, classes)


def _solver(board: Board) -> NodeSolver:
    return partition_kernel().PartitionSearch(table_of(board.part))


def _obstacle(part: Part) -> str | None:
    if part.weights is not None:
        return "it takes no weights"
    if not part.fits_matrix:
        return needs_matrix(part)
    sizes = np.bincount(kernel.greedy_colours(part.matrix))
    table_bytes = part.size * len(sizes) * (sizes.max() + 31) // 8
    if len(sizes) > MOST_CLASSES or table_bytes > MOST_TABLE_BYTES:
        return f"{len(sizes):,} colour classes of up to {sizes.max():,} vertices are too many"
    return None


def _is_tight(part: Part) -> bool:
    if part.is_small or _obstacle(part) or part.colour_count > part.size / LEAST_CLASS_SIZE:
        return False
    classes = part.colour_count
    tight = classes - int(min(MOST_LEFT_OUT, SHARE_LEFT_OUT * classes))
    greedy = part.greedy_size()
    if not GREEDY_SHARE * classes <= greedy < tight:
        return greedy >= tight
    walk = partition_kernel().PartitionWalk(table_of(part), 0)
    return walk.run(tight - 1, TRIAL_MOVES, 1e9) is not None


def has_tight_partition(part: Part) -> bool:
    """As presolve found."""
    return part.problem.favourites.get(part.index) == PARTITION.name


PARTITION = Engine("partition", searching_by(_solver), lambda part: 0.0, _obstacle, _is_tight)
