"""Find a maximal independent set of a graph in compressed rows, in linear time."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

include "graphs/degree_queue.pxi"


def greedy_independent_set(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, weights=None
):
    """Keep taking the vertex with the most weight for each vertex that it rules out."""
    cdef DegreeQueue queue = DegreeQueue(offsets, neighbours, weights)
    cdef unsigned char[::1] taken = np.zeros(offsets.shape[0] - 1, dtype=np.uint8)
    cdef int32_t[::1] ruled_out = np.empty(offsets.shape[0] - 1, dtype=np.int32)
    cdef int32_t vertex, index, count
    cdef int64_t arc
    with nogil:
        vertex = queue.first()
        while vertex != GONE:
            taken[vertex] = True
            queue.unlink(vertex)
            count = 0
            for arc in range(offsets[vertex], offsets[vertex + 1]):
                if queue.holds(neighbours[arc]):
                    queue.unlink(neighbours[arc])
                    ruled_out[count] = neighbours[arc]
                    count += 1
            for index in range(count):
                queue.release(ruled_out[index])
            vertex = queue.first()
    return np.flatnonzero(taken).astype(np.int32)
