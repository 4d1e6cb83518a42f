"""Recognise bipartite graphs, chordal graphs and the complements of chordal graphs.

Every test stops at its first obstruction, which in an ordinary graph is a few rows away.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, int64_t

import numpy as np

include "graphs/sorted_rows.pxi"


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
            poll_between(offsets[vertex], offsets[vertex + 1])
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
    # A vertex is marked with the last step that visited a neighbour of it.
    cdef int32_t[::1] marks

    def __init__(self, offsets, neighbours):
        self.offsets, self.neighbours = offsets, neighbours
        self.size = self.high = count = len(offsets) - 1
        self.queue, self.places = np.tile(np.arange(count, dtype=np.int32), (2, 1))
        self.counts, self.beyond = np.zeros((2, count), dtype=np.int32)
        self.order, self.steps, self.marks = np.zeros((3, count), dtype=np.int32)

    cdef inline void count_neighbour(self, int32_t vertex) noexcept nogil:
        cdef int32_t count = self.counts[vertex]
        cdef int64_t last = min(self.size - self.beyond[count], self.high) - 1
        cdef int32_t displaced = self.queue[last], place = self.places[vertex]
        self.queue[place], self.places[displaced] = displaced, place
        self.queue[last], self.places[vertex] = vertex, last
        self.beyond[count] = self.size - last
        self.counts[vertex] = count + 1

    cdef int32_t visit(self, int32_t vertex, int32_t step) noexcept nogil:
        """Return the step of the vertex's latest neighbour, or 0."""
        cdef int64_t arc
        cdef int32_t other, latest = 0
        self.order[step - 1], self.steps[vertex] = vertex, step
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = self.neighbours[arc]
            self.marks[other], latest = step, max(latest, self.steps[other])
            if not self.steps[other]:
                self.count_neighbour(other)
        return latest

    cdef bint advance(self, int32_t step) noexcept nogil:
        """The earlier neighbours form a clique if the latest is adjacent to the others."""
        self.high -= 1
        cdef int32_t other, vertex = self.queue[self.high], latest = self.visit(vertex, step)
        cdef int64_t arc
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = self.neighbours[arc]
            if 0 < self.steps[other] < latest:
                if not adjacent(self.offsets, self.neighbours, self.order[latest - 1], other):
                    return False
        return True

    cdef bint advance_in_complement(self, int32_t step) noexcept nogil:
        """There, every earlier neighbour of the latest non-neighbour must be the vertex's too."""
        self.low += 1
        self.visit(self.queue[self.low - 1], step)
        cdef int32_t other, latest = step - 1
        cdef int64_t arc
        while latest and self.marks[self.order[latest - 1]] == step:
            latest -= 1
        if latest:
            other = self.order[latest - 1]
            for arc in range(self.offsets[other], self.offsets[other + 1]):
                if 0 < self.steps[self.neighbours[arc]] < latest:
                    if self.marks[self.neighbours[arc]] != step:
                        return False
        return True


def chordal_order(offsets, neighbours, bint complement):
    """Order the graph, or its complement, so that earlier neighbours form cliques; or give None."""
    cdef CardinalitySearch search = CardinalitySearch(offsets, neighbours)
    cdef int32_t step
    for step in range(1, search.size + 1):
        poll_between(search.offsets[step - 1], search.offsets[step])
        if not (search.advance_in_complement(step) if complement else search.advance(step)):
            return None
    return np.asarray(search.order)
