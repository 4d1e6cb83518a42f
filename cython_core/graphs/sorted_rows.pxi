include "bits/polling.pxi"


cdef inline bint adjacent(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, int32_t vertex, int32_t other
) noexcept nogil:
    """Search the vertex's sorted row, without a branch that would be mispredicted."""
    cdef int64_t half, low = offsets[vertex], length = offsets[vertex + 1] - low
    while length > 1:
        half = length >> 1
        low += half if neighbours[low + half] <= other else 0
        length -= half
    return length == 1 and neighbours[low] == other
