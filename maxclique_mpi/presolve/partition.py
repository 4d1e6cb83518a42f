"""Find a partition of the vertices into few independent sets, whatever their numbering.

Graphs from constraint problems hide a few large classes that greedy colouring misses.
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.model.kernel import kernel, partition_kernel
from maxclique_mpi.model.problem import Matrix, Vertices
from maxclique_mpi.presolve import tuning
from maxclique_mpi.system.deadline import Deadline


def partition_order(matrix: Matrix, deadline: Deadline) -> Vertices:
    """List the vertices class by class, the largest class first."""
    conflicts = kernel.complement_of(matrix)
    class_of = _largest_first(conflicts, deadline)
    if class_of is None:
        return np.arange(len(matrix), dtype=np.int32)
    class_of = _recoloured(conflicts, class_of)
    as_given = kernel.greedy_colours(matrix)  # An encoding usually lists its variables in turn.
    if as_given.max() < class_of.max():
        class_of = as_given
    return np.lexsort((class_of, -np.bincount(class_of)[class_of])).astype(np.int32)


def _largest_first(conflicts: Matrix, deadline: Deadline) -> NDArray[np.int32] | None:
    """Take out the largest set found again and again. A set that has lost members is regrown."""
    size = len(conflicts)
    grower = partition_kernel().ClassGrower(conflicts)
    memberships = np.zeros(size, dtype=np.int32)
    heap = []
    for vertex in range(size):
        if deadline.expired:
            return None
        members = grower.around(vertex) if memberships[vertex] < tuning.ENOUGH_SETS else []
        memberships[members] += 1
        heap.append((-len(members), vertex, members))
    heapq.heapify(heap)
    class_of = np.full(size, -1, dtype=np.int32)
    count, left = 0, size
    while left:
        if deadline.expired:
            return None
        _, vertex, members = heapq.heappop(heap)
        if members and grower.claim(members):
            class_of[members] = count
            count, left = count + 1, left - len(members)
        elif class_of[vertex] < 0:
            members = grower.around(vertex)
            heapq.heappush(heap, (-len(members), vertex, members))
    return class_of


def _recoloured(conflicts: Matrix, class_of: NDArray[np.int32]) -> NDArray[np.int32]:
    """Apply Culberson's iterated greedy: first fit, class by class, never needs more classes."""
    from random import Random

    first_fit, random = partition_kernel().first_fit, Random(0).random  # numpy.random loads slowly.
    sizes, last_gain = np.bincount(class_of), 0
    words_a_round = conflicts.size + len(conflicts) * len(sizes)
    for round_ in range(int(tuning.RECOLOURING_WORDS / words_a_round)):
        if round_ - last_gain > tuning.FRUITLESS_ROUNDS:
            break
        ranks = np.array([random() for _ in sizes]) - sizes * (round_ % 2 == 0)
        class_of = first_fit(conflicts, np.argsort(ranks[class_of], kind="stable").astype(np.int32))
        if class_of.max() + 1 < len(sizes):
            last_gain = round_
        sizes = np.bincount(class_of)
    return class_of
