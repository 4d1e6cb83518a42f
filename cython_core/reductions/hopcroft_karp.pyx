"""Match a bipartite graph, by Hopcroft and Karp's method. The crown's flow is far slower at it."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef enum:
    NONE = -1


@cython.final
cdef class Matching:
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef int32_t[::1] left, mates
    # A left vertex's layer counts the matched edges on a shortest alternating path to it.
    cdef int32_t[::1] layers
    # This is the queue of the layering, and then the path of each depth-first search.
    cdef int32_t[::1] pending
    cdef int64_t[::1] next_arcs

    def __init__(self, offsets, neighbours, left):
        count = len(left)
        self.offsets, self.neighbours = offsets, neighbours
        self.left = np.flatnonzero(left).astype(np.int32)
        self.mates, self.layers, self.pending = np.full((3, count), NONE, dtype=np.int32)
        self.next_arcs = np.empty(count, dtype=np.int64)

    cdef bint build_layers(self) noexcept nogil:
        """Tell if a path augments. Layers past the shortest are kept, since that saves phases."""
        cdef int64_t index, arc, done = 0, reached = 0
        cdef int32_t vertex, mate
        cdef bint can_augment = False
        for index in range(self.left.shape[0]):
            vertex = self.left[index]
            self.next_arcs[vertex] = self.offsets[vertex]
            self.layers[vertex] = NONE
            if self.mates[vertex] == NONE:
                self.layers[vertex] = 0
                self.pending[reached] = vertex
                reached += 1
        while done < reached:
            vertex = self.pending[done]
            done += 1
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                mate = self.mates[self.neighbours[arc]]
                if mate == NONE:
                    can_augment = True
                elif self.layers[mate] == NONE:
                    self.layers[mate] = self.layers[vertex] + 1
                    self.pending[reached] = mate
                    reached += 1
        return can_augment

    cdef void augment_from(self, int32_t root) noexcept nogil:
        """Follow the layers to an unmatched vertex. No arc is tried twice in a phase."""
        cdef int64_t depth = 0
        cdef int32_t vertex, mate
        self.pending[0] = root
        while depth >= 0:
            vertex = self.pending[depth]
            if self.next_arcs[vertex] == self.offsets[vertex + 1]:
                depth -= 1
                continue
            mate = self.mates[self.neighbours[self.next_arcs[vertex]]]
            self.next_arcs[vertex] += 1
            if mate == NONE:
                self.flip_path(depth + 1)
                return
            if self.layers[mate] == depth + 1:
                depth += 1
                self.pending[depth] = mate

    cdef void flip_path(self, int64_t length) noexcept nogil:
        cdef int64_t index
        cdef int32_t vertex, partner
        for index in range(length):
            vertex = self.pending[index]
            partner = self.neighbours[self.next_arcs[vertex] - 1]
            self.mates[vertex], self.mates[partner] = partner, vertex
            self.layers[vertex] = NONE  # The paths of a phase are disjoint.

    cdef bint run_phase(self) noexcept nogil:
        cdef int64_t index
        if not self.build_layers():
            return False
        for index in range(self.left.shape[0]):
            if self.mates[self.left[index]] == NONE:
                self.augment_from(self.left[index])
        return True


def maximum_matching(offsets, neighbours, left):
    """Return each vertex's mate or -1, and the mask of a maximum independent set."""
    cdef Matching matching = Matching(offsets, neighbours, left)
    cdef bint grew = True
    while grew:
        with nogil:
            grew = matching.run_phase()
        PyErr_CheckSignals()
    # König's set has the left vertices that alternating paths reach, and the other right ones.
    mates, reached = np.asarray(matching.mates), np.asarray(matching.layers) != NONE
    return mates, np.where(left, reached, (mates == NONE) | ~reached[mates])
