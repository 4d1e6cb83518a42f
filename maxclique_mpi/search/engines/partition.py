"""The engines for a part whose colour classes are few more than its best clique has vertices.

Presolve puts the vertices of such a part class by class, so a greedy colouring finds them again.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from maxclique_mpi.search.engines.interface import (
    Effort,
    Finding,
    NodeEngine,
    NodeSolver,
    SideEngine,
    Turn,
)
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.matrices import colour_count
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.partition_kernel import partition_kernel

if TYPE_CHECKING:
    from maxclique_core.engines.partition_baseline import ConflictTable

# With fewer vertices, or smaller classes on average, the bitset search is as good.
LEAST_VERTICES = 128
LEAST_CLASS_SIZE = 4
# A node costs the square of the classes, and every class gets as many lanes as the largest.
MOST_CLASSES = 512
MOST_TABLE_BYTES = 1 << 25
# The search leads if a clique leaves out at most so many classes, and at most this share of them.
MOST_LEFT_OUT, SHARE_LEFT_OUT = 10, 0.27
# A greedy clique reaches about this share of a tight partition. Below it, no walk is tried.
GREEDY_SHARE = 0.55
TRIAL_MOVES = 20_000
# The walk finds a clique that meets nearly every class in a small part of the time that the search
# takes to rule one out. So within this gap it gets this share of the search's time: in advance by
# the search's estimate, and steadily where that was too low.
EAGER_GAP, EAGER_SHARE = 2, 0.2
EAGER, STEADY, PATIENT = Effort(1.0, 3.0), Effort(0.0, EAGER_SHARE), Effort(0.05, 0.02)
MOVES_PER_NODE = 4


def table_of(part: Part) -> ConflictTable:
    conflicts, class_of = kernel.complement_of(part.matrix), kernel.greedy_colours(part.matrix)
    order = np.lexsort((kernel.degrees_of(conflicts), class_of))
    classes = np.split(order, np.cumsum(np.bincount(class_of))[:-1])
    return partition_kernel().ConflictTable(conflicts, classes)


def _search(part: Part) -> NodeSolver:
    return partition_kernel().PartitionSearch(table_of(part))


def _is_tight(part: Part) -> bool:
    if part.weights is not None or not part.fits_matrix or part.size < LEAST_VERTICES:
        return False
    sizes = np.bincount(kernel.greedy_colours(part.matrix))
    classes = len(sizes)
    table_bytes = part.size * classes * (sizes.max() + 31) // 8
    if classes > min(MOST_CLASSES, part.size / LEAST_CLASS_SIZE) or table_bytes > MOST_TABLE_BYTES:
        return False
    tight = classes - int(min(MOST_LEFT_OUT, SHARE_LEFT_OUT * classes))
    greedy = part.greedy_size()
    if not GREEDY_SHARE * classes <= greedy < tight:
        return greedy >= tight
    walk = partition_kernel().PartitionWalk(table_of(part), 0)
    return walk.run(tight - 1, TRIAL_MOVES, 1e9) is not None


def _walk(part: Part, turn: Turn) -> Iterator[Finding]:
    walk = partition_kernel().PartitionWalk(table_of(part), part.seed)
    classes = colour_count(part.matrix)
    while True:
        moves, (nodes, seconds) = walk.moves, turn.budget
        found = walk.run(part.incumbent, min(MOVES_PER_NODE * nodes, 2**62), seconds)
        effort = EAGER if turn.spent < EAGER_SHARE * turn.main_left else STEADY
        if classes - part.incumbent > EAGER_GAP:
            effort = PATIENT
        nodes = (walk.moves - moves) // MOVES_PER_NODE
        yield Finding(found and found[1], nodes=nodes, effort=effort)


def is_constraint_problem(part: Part) -> bool:
    """Whether presolve gave the part to the partition search."""
    return part.problem.part_engines.get(part.index) == PARTITION_SEARCH.name


def walk_takes_over(part: Part) -> bool:
    """Whether other local searches may stop, because the walk closes such a gap far sooner."""
    return is_constraint_problem(part) and colour_count(part.matrix) - part.incumbent <= EAGER_GAP


PARTITION_SEARCH = NodeEngine("partition search", _search, _is_tight)
PARTITION_WALK = SideEngine(
    "partition walk", _walk, is_constraint_problem, EAGER, exact=False, seeded=True, after=0.0
)
