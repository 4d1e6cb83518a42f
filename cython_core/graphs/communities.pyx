"""A community is a group of vertices that are joined far more often than the others."""

from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np


def communities(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, const int64_t[::1] sizes,
    double resolution, int sweeps,
):
    """Return each vertex's group. Each in turn moves to the group where it gains most: 1 for every
    edge into it, less `resolution` for every pair (the constant Potts model).

    A vertex may stand for `sizes` of them, and then have repeated edges and loops.
    """
    cdef int count = sizes.shape[0], vertex, group, best, _sweep
    labels = np.arange(count, dtype=np.int32)
    cdef int32_t[::1] group_of = labels
    cdef int64_t[::1] members = np.array(sizes)
    cdef int64_t[::1] links = np.zeros(count, dtype=np.int64)
    cdef int64_t at
    cdef uint64_t state = 1
    cdef double gain, best_gain
    with nogil:
        for _sweep in range(sweeps):
            for vertex in range(count):
                best = group_of[vertex]
                members[best] -= sizes[vertex]
                for at in range(offsets[vertex], offsets[vertex + 1]):
                    links[group_of[neighbours[at]]] += neighbours[at] != vertex
                best_gain = links[best] - resolution * sizes[vertex] * members[best]
                for at in range(offsets[vertex], offsets[vertex + 1]):
                    group = group_of[neighbours[at]]
                    # Noise of up to half an edge shakes up the small groups that form by chance.
                    state = state * 6364136223846793005ULL + 1442695040888963407ULL
                    gain = links[group] - resolution * sizes[vertex] * members[group]
                    gain += (state >> 56) / 512.0
                    if links[group] and gain > best_gain:
                        best, best_gain = group, gain
                    links[group] = 0
                group_of[vertex] = best
                members[best] += sizes[vertex]
    return labels
