"""Recognise bipartite graphs, chordal graphs and the complements of chordal graphs.

Every test stops at its first obstruction, which in an ordinary graph is a few rows away.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t

import numpy as np


def bipartition(const int64_t[::1] offsets, const int32_t[::1] neighbours):
    """Return the mask of one side and the number of components, or None for an odd cycle."""
    cdef int8_t[::1] signs = np.zeros(len(offsets) - 1, dtype=np.int8)
    cdef int32_t[::1] queue = np.empty(len(signs), dtype=np.int32)
    cdef int64_t root, arc, done = 0, reached = 0, components = 0
    cdef int32_t vertex, other
    for root in range(signs.shape[0]):
        if signs[root]:
            continue
        components += 1
        signs[root], queue[reached] = 1, root
        reached += 1
        while done < reached:
            vertex = queue[done]
            done += 1
            for arc in range(offsets[vertex], offsets[vertex + 1]):
                other = neighbours[arc]
                if signs[other] == signs[vertex]:
                    return None
                if not signs[other]:
                    signs[other], queue[reached] = -signs[vertex], other
                    reached += 1
    return np.asarray(signs) > 0, components


@cython.final
cdef class CardinalitySearch:
    """This maximum cardinality search makes Tarjan and Yannakakis's test at every step.

    The vertex with most visited neighbours in the complement is the one with fewest in the graph,
    so the graph's rows serve for both.
    """

    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    # The unvisited vertices are queue[low:high], by increasing count of visited neighbours.
    cdef int32_t[::1] queue, places, counts
    cdef int64_t size, low, high
    # For each count, so many places at the queue's end lie beyond the vertices with that count.
    cdef int32_t[::1] beyond
    # A vertex's step counts from 1; 0 means unvisited.
    cdef int32_t[::1] order, steps
    # The neighbours visited before step s are earlier[earlier_ends[s - 1]:earlier_ends[s]].
    cdef int32_t[::1] earlier
    cdef int64_t[::1] earlier_ends
    # A vertex is marked with the last step at which it was an earlier neighbour.
    cdef int32_t[::1] marks

    def __init__(self, offsets, neighbours):
        self.offsets, self.neighbours = offsets, neighbours
        self.size = self.high = count = len(offsets) - 1
        self.queue = np.arange(count, dtype=np.int32)
        self.places = np.arange(count, dtype=np.int32)
        self.counts, self.beyond, self.order, self.steps, self.marks = np.zeros(
            (5, count), dtype=np.int32
        )
        self.earlier = np.empty(len(neighbours) // 2, dtype=np.int32)
        self.earlier_ends = np.zeros(count + 1, dtype=np.int64)

    cdef bint adjacent(self, int32_t vertex, int32_t other) noexcept nogil:
        cdef int64_t low = self.offsets[vertex], half
        cdef int64_t length = self.offsets[vertex + 1] - low
        while length > 1:
            half = length // 2
            low += half if self.neighbours[low + half] <= other else 0
            length -= half
        return length == 1 and self.neighbours[low] == other

    cdef inline void count_neighbour(self, int32_t vertex) noexcept nogil:
        cdef int32_t count = self.counts[vertex]
        cdef int64_t last = min(self.size - self.beyond[count], self.high) - 1
        cdef int32_t displaced = self.queue[last], place = self.places[vertex]
        self.queue[place], self.places[displaced] = displaced, place
        self.queue[last], self.places[vertex] = vertex, last
        self.beyond[count] = self.size - last
        self.counts[vertex] = count + 1

    cdef void visit(self, int32_t vertex, int32_t step) noexcept nogil:
        cdef int64_t arc, end = self.earlier_ends[step - 1]
        cdef int32_t other
        self.order[step - 1], self.steps[vertex] = vertex, step
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = self.neighbours[arc]
            if self.steps[other]:
                self.marks[other], self.earlier[end] = step, other
                end += 1
            else:
                self.count_neighbour(other)
        self.earlier_ends[step] = end

    cdef bint is_simplicial(self, int32_t step) noexcept nogil:
        """The earlier neighbours form a clique if the latest is adjacent to the others."""
        cdef int64_t index, start = self.earlier_ends[step - 1], end = self.earlier_ends[step]
        cdef int32_t latest = 0, parent
        if end - start < 2:
            return True
        for index in range(start, end):
            latest = max(latest, self.steps[self.earlier[index]])
        parent = self.order[latest - 1]
        for index in range(start, end):
            if self.earlier[index] != parent:
                if not self.adjacent(parent, self.earlier[index]):
                    return False
        return True

    cdef bint is_simplicial_in_complement(self, int32_t step) noexcept nogil:
        """In the complement, every earlier neighbour of the latest non-neighbour must be ours."""
        cdef int64_t index, latest = step - 1
        while latest and self.marks[self.order[latest - 1]] == step:
            latest -= 1
        if latest:
            for index in range(self.earlier_ends[latest - 1], self.earlier_ends[latest]):
                if self.marks[self.earlier[index]] != step:
                    return False
        return True

    cdef bint run(self, bint complement) noexcept nogil:
        cdef int64_t step
        for step in range(1, self.size + 1):
            if complement:
                self.low += 1
                self.visit(self.queue[self.low - 1], step)
                if not self.is_simplicial_in_complement(step):
                    return False
            else:
                self.high -= 1
                self.visit(self.queue[self.high], step)
                if not self.is_simplicial(step):
                    return False
        return True


def chordal_order(offsets, neighbours, bint complement):
    """Return an order in which each vertex's earlier neighbours form a clique, or else None.

    With `complement` the order is the complement's. The time goes by the rows in either case.
    """
    cdef CardinalitySearch search = CardinalitySearch(offsets, neighbours)
    cdef bint is_chordal
    with nogil:
        is_chordal = search.run(complement)
    return np.asarray(search.order) if is_chordal else None
