"""Bound the independent sets of a graph in compressed rows by covering it with cliques.

Each clique gets a dual value, until the duals on every vertex reach its weight. An independent set
meets a clique at most once, so it weighs no more than the sum of the duals.
"""

from libc.stdint cimport int32_t, int64_t

import numpy as np

include "bounds/tuning.pxi"
include "graphs/degree_queue.pxi"


cdef int32_t grow_clique(
    DegreeQueue queue, int32_t vertex, int32_t* clique, int32_t* candidates, int64_t* effort
) noexcept nogil:
    """Fill `clique` around `vertex`, with the queued vertices that have the fewest other ways."""
    cdef int32_t index, kept, size = 1, count = 0
    cdef int64_t arc
    clique[0] = vertex
    for arc in range(queue.offsets[vertex], queue.offsets[vertex + 1]):
        candidates[count] = queue.neighbours[arc]
        count += queue.holds(queue.neighbours[arc])
    effort[0] -= queue.offsets[vertex + 1] - queue.offsets[vertex]
    while count:
        effort[0] -= count
        vertex, kept = candidates[0], 0
        for index in range(1, count):
            if queue.entries[candidates[index]].degree < queue.entries[vertex].degree:
                vertex = candidates[index]
        for index in range(count):
            candidates[kept] = candidates[index]
            kept += adjacent(queue.offsets, queue.neighbours, vertex, candidates[index])
        clique[size], size, count = vertex, size + 1, kept
    return size


def greedy_cover(offsets, neighbours, weights=None):
    """Return the cliques in compressed rows, and their duals. Without weights they are disjoint."""
    cdef int32_t count = len(offsets) - 1
    cdef DegreeQueue queue = DegreeQueue(offsets, neighbours, None)
    cdef int64_t[::1] uncovered = np.ones(count, np.int64) if weights is None else weights.copy()
    # Each clique uses up a vertex, and lies in that vertex's closed neighbourhood.
    cdef int64_t[::1] starts = np.zeros(count + 1, np.int64), duals = np.empty(count, np.int64)
    cdef int32_t[::1] members = np.empty(count + len(neighbours) * (weights is not None), np.int32)
    cdef int32_t[::1] candidates = np.empty(count, np.int32)
    cdef int32_t* clique
    cdef int64_t least, most, effort = SPLITTING_EFFORT * (len(neighbours) + 10_000)
    cdef int32_t index, size, made = 0
    with nogil:
        while queue.first() != GONE:
            clique = &members[starts[made]]
            size = grow_clique(queue, queue.first(), clique, &candidates[0], &effort)
            least = most = uncovered[clique[0]]
            for index in range(1, size):
                least = min(least, uncovered[clique[index]])
                most = max(most, uncovered[clique[index]])
            # The greatest dual uses up the whole clique, so the rest takes linear time.
            duals[made], starts[made + 1] = least if effort > 0 else most, starts[made] + size
            for index in range(size):
                uncovered[clique[index]] -= duals[made]
                if uncovered[clique[index]] <= 0:
                    queue.unlink(clique[index])
                    queue.release(clique[index])
            made += 1
    return np.array(starts[:made + 1]), np.array(members[:starts[made]]), np.array(duals[:made])


def cover_bound(offsets, neighbours, weights=None):
    """Bound the weight of an independent set, in about linear time."""
    return int(greedy_cover(offsets, neighbours, weights)[2].sum())
