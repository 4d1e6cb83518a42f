"""The colour classes and first nodes of a Russian-doll search. The root makes them while the other
ranks wait, so they must cost microseconds."""

import numpy as np

from libc.stdint cimport int64_t, uint64_t

include "search/header.pxi"


cdef inline bint adjacent(const uint64_t* row, Py_ssize_t vertex) noexcept nogil:
    return (row[vertex >> 6] >> (vertex & 63)) & 1


def class_end(const uint64_t[:, ::1] matrix, Py_ssize_t first):
    """Where the run of mutually non-adjacent vertices that starts at `first` ends."""
    cdef Py_ssize_t vertex, other
    for vertex in range(first, matrix.shape[0]):
        for other in range(first, vertex):
            if adjacent(&matrix[vertex, 0], other):
                return vertex
    return matrix.shape[0]


def vertex_nodes(const uint64_t[:, ::1] matrix, Py_ssize_t first, shares, int64_t bound):
    """For each share, the next vertex against its earlier neighbours, in a slot of its own."""
    cdef Py_ssize_t stop = first + len(shares), vertex, other, at = 0, end, room = 0
    if not 0 <= first <= stop <= matrix.shape[0]:
        raise ValueError("no such vertices")
    for vertex in range(first, stop):
        room += <int>HEADER + 2
        for other in range(vertex):
            room += adjacent(&matrix[vertex, 0], other)
    packed = np.zeros(room, dtype=np.int64)
    cdef int64_t[::1] out = packed
    for vertex in range(first, stop):
        end = at + <int>HEADER + 1
        for other in range(vertex):
            out[end] = other  # written either way, hence the spare entry: a branch would mispredict
            end += adjacent(&matrix[vertex, 0], other)
        out[at + <int>LENGTH] = end - at
        out[at + <int>KIND] = NODE
        out[at + <int>SLOT] = out[at + <int>HEADER] = vertex
        out[at + <int>BOUND] = bound
        out[at + <int>SUBTREE_WEIGHT] = <int64_t>(<double>shares[vertex - first] * whole_share)
        out[at + <int>CLIQUE_SIZE] = 1
        out[at + <int>VERTEX_COUNT] = end - at - <int>HEADER - 1
        at = end
    return packed[:at]
