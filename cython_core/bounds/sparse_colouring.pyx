"""Colour a graph or its complement, in time linear in the graph."""

from libc.stdint cimport int32_t, int64_t

import numpy as np


def first_fit(
    const int64_t[::1] offsets,
    const int32_t[::1] neighbours,
    bint complement,
    const int32_t[:] order,
):
    """Give each vertex in turn the lowest colour that it can take."""
    cdef int32_t[::1] colours = np.full(order.shape[0], -1, dtype=np.int32)
    cdef int32_t[::1] class_sizes, neighbours_in
    class_sizes, neighbours_in = np.zeros((2, order.shape[0]), dtype=np.int32)
    cdef int64_t index, arc
    cdef int32_t vertex, colour, lowest, used = 0
    with nogil:
        for index in range(order.shape[0]):
            vertex = order[index]
            lowest = used if complement else 0
            for arc in range(offsets[vertex], offsets[vertex + 1]):
                colour = colours[neighbours[arc]]
                if colour >= 0:
                    neighbours_in[colour] += 1
                    if complement and neighbours_in[colour] == class_sizes[colour]:
                        lowest = min(lowest, colour)
            while not complement and neighbours_in[lowest]:
                lowest += 1
            for arc in range(offsets[vertex], offsets[vertex + 1]):
                colour = colours[neighbours[arc]]
                if colour >= 0:
                    neighbours_in[colour] = 0
            colours[vertex] = lowest
            class_sizes[lowest] += 1
            used = max(used, lowest + 1)
    return np.asarray(colours)
