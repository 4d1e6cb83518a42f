"""Presolve does these things to a graph in compressed rows, in time linear in its edges."""

from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np

include "graphs/sorted_rows.pxi"


def core_order(const int64_t[::1] offsets, const int32_t[::1] neighbours):
    """Return the degeneracy order, densest core first, and the core number at each place."""
    cdef int size = offsets.shape[0] - 1, i, vertex, other, degree, first
    cdef int64_t at
    core_numbers = np.diff(offsets).astype(np.int32)
    by_degree = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] degrees = core_numbers
    cdef int32_t[::1] order = by_degree
    cdef int32_t[::1] places = np.empty(size, dtype=np.int32)
    cdef int64_t[::1] bin_starts = np.concatenate([[0], np.cumsum(np.bincount(core_numbers))])
    cdef int64_t[::1] free_places = np.array(bin_starts)
    for i in range(size):
        order[free_places[degrees[i]]], places[i] = i, free_places[degrees[i]]
        free_places[degrees[i]] += 1
    for i in range(size):
        vertex = order[i]
        poll_between(offsets[vertex], offsets[vertex + 1])
        for at in range(offsets[vertex], offsets[vertex + 1]):
            other = neighbours[at]
            degree = degrees[other]
            if degree > degrees[vertex]:  # Move it to the front of its bin, then shrink the bin.
                first = order[bin_starts[degree]]
                order[places[other]], order[places[first]] = first, other
                places[other], places[first] = places[first], places[other]
                bin_starts[degree] += 1
                degrees[other] -= 1
    by_degree = by_degree[::-1].copy()
    return by_degree, core_numbers[by_degree]


def induced_rows(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, vertices, bint earlier_only=False
):
    """Return the sorted rows of the subgraph on `vertices`, renumbered in their order."""
    cdef const int32_t[::1] members = np.ascontiguousarray(vertices, dtype=np.int32)
    cdef int size = members.shape[0], i, place
    cdef int64_t at
    cdef int32_t[::1] places = np.full(offsets.shape[0] - 1, -1, dtype=np.int32)
    new_offsets = np.zeros(size + 1, dtype=np.int64)
    cdef int64_t[::1] ends = new_offsets
    for i in range(size):
        places[members[i]] = i
    for i in range(size):
        ends[i + 1] = ends[i]
        poll_between(offsets[members[i]], offsets[members[i] + 1])
        for at in range(offsets[members[i]], offsets[members[i] + 1]):
            place = places[neighbours[at]]
            ends[i + 1] += 0 <= place < (i if earlier_only else size)
    new_neighbours = np.empty(ends[size], dtype=np.int32)
    cdef int32_t[::1] out = new_neighbours
    ends = new_offsets.copy()
    for i in range(size):  # Writing i into its neighbours' rows leaves every row sorted.
        poll_between(offsets[members[i]], offsets[members[i] + 1])
        for at in range(offsets[members[i]], offsets[members[i] + 1]):
            place = places[neighbours[at]]
            if place > (i if earlier_only else -1):
                out[ends[place]] = i
                ends[place] += 1
    return new_offsets, new_neighbours


def greedy_clique(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, const int32_t[::1] order,
    const int32_t[::1] core_numbers, int64_t effort,
):
    """Grow a clique down from each vertex of a core order, until about `effort` steps are spent."""
    cdef int size = order.shape[0], start, count, kept, i, vertex, length
    cdef int64_t at
    cdef int32_t[::1] places = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] candidates = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] clique = np.empty(size, dtype=np.int32)
    cdef list best = []
    for i in range(size):
        places[order[i]] = i
    for start in range(size):
        if core_numbers[start] < len(best) or effort < 0:
            break
        clique[0], length, count = order[start], 1, 0
        poll_between(offsets[clique[0]], offsets[clique[0] + 1])
        for at in range(offsets[clique[0]], offsets[clique[0] + 1]):
            candidates[count] = neighbours[at]
            count += places[neighbours[at]] < start
        while count and length + count > len(best):
            vertex = candidates[0]
            for i in range(count):  # The latest is the least likely to be a mere hub.
                if places[candidates[i]] > places[vertex]:
                    vertex = candidates[i]
            clique[length] = vertex
            length += 1
            kept = 0
            effort -= count
            for i in range(count):
                candidates[kept] = candidates[i]
                kept += adjacent(offsets, neighbours, vertex, candidates[i])
            count = kept
        if length > len(best):
            best = [clique[i] for i in range(length)]
    return best


def components(const int64_t[::1] offsets, const int32_t[::1] neighbours):
    """Return the vertices, component after component, and where each component ends."""
    cdef int size = offsets.shape[0] - 1, head = 0, tail = 0, start, count = 0
    cdef int64_t at
    vertices = np.empty(size, dtype=np.int32)
    ends = np.empty(size, dtype=np.int64)
    cdef int32_t[::1] queue = vertices
    cdef int64_t[::1] ends_view = ends
    cdef uint8_t[::1] seen = np.zeros(size, dtype=np.uint8)
    for start in range(size):
        if seen[start]:
            continue
        seen[start] = True
        queue[tail] = start
        tail += 1
        while head < tail:
            poll_between(offsets[queue[head]], offsets[queue[head] + 1])
            for at in range(offsets[queue[head]], offsets[queue[head] + 1]):
                if not seen[neighbours[at]]:
                    seen[neighbours[at]] = True
                    queue[tail] = neighbours[at]
                    tail += 1
            head += 1
        ends_view[count] = tail
        count += 1
    return vertices, ends[:count]
