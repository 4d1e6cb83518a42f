"""Divide a graph in compressed rows into compact regions, for workers that each take one."""

from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np

include "bits/polling.pxi"


def grow_regions(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, int count, const int64_t[::1] seeds
):
    """Return each vertex's region, and whether it is on a border: next to a lower region.

    The regions grow breadth first, the one of fewest edges first. One that is hemmed in goes on
    from the next free seed. The seeds are all the vertices, in some order.
    """
    cdef int32_t size = seeds.shape[0], seed = 0, region, vertex, other
    cdef int32_t[::1] regions = np.full(size, -1, np.int32), following = np.full(size, -1, np.int32)
    cdef int32_t[::1] firsts = np.full(count, -1, np.int32), lasts = np.empty(count, np.int32)
    cdef int64_t[::1] loads = np.zeros(count, np.int64)
    cdef uint8_t[::1] borders = np.zeros(size, np.uint8)
    cdef int64_t arc, level = 0, done = 0
    while done < size:
        level += 1 + offsets[size] // size
        for region in range(count):
            while loads[region] < level:
                while seed < size and regions[seeds[seed]] >= 0:
                    seed += 1
                if firsts[region] < 0:
                    if seed == size:
                        break
                    firsts[region] = lasts[region] = seeds[seed]
                    regions[seeds[seed]] = region
                vertex = firsts[region]
                poll_between(offsets[vertex], offsets[vertex + 1])
                for arc in range(offsets[vertex], offsets[vertex + 1]):
                    other = neighbours[arc]
                    if regions[other] < 0:
                        regions[other], following[lasts[region]] = region, other
                        lasts[region] = other
                    borders[vertex] |= regions[other] < region
                firsts[region] = following[vertex]
                loads[region] += 1 + offsets[vertex + 1] - offsets[vertex]
                done += 1
    return np.asarray(regions), np.asarray(borders).view(bool)


def next_to(const int64_t[::1] offsets, const int32_t[::1] neighbours, const uint8_t[::1] mask):
    """Return the mask of the vertices that have a neighbour in this one."""
    cdef uint8_t[::1] reached = np.zeros(mask.shape[0], np.uint8)
    cdef int64_t vertex, arc
    for vertex in range(mask.shape[0]):
        for arc in range(offsets[vertex], offsets[vertex + mask[vertex]]):
            reached[neighbours[arc]] = True
    return np.asarray(reached).view(bool)
