"""Find the colour classes and first nodes of a Russian-doll search. The root makes them while the
other ranks wait, so they must cost microseconds."""

include "bits/bitsets.pxi"
include "bits/buffers.pxi"
include "search/header.pxi"
include "search/packing.pxi"


def class_end(const word[:, ::1] matrix, int first):
    """Return where the run of mutually non-adjacent vertices that starts at `first` ends."""
    cdef int vertex, other
    for vertex in range(first, matrix.shape[0]):
        for other in range(first, vertex):
            if contains(&matrix[vertex, 0], other):
                return vertex
    return matrix.shape[0]


def vertex_nodes(const word[:, ::1] matrix, int first, subtree_weights, int64_t bound):
    """Give each weight the next vertex against its earlier neighbours, in a slot of its own."""
    if not 0 <= first <= first + len(subtree_weights) <= matrix.shape[0]:
        raise ValueError("no such vertices")
    cdef int32_t[::1] members = np.empty(matrix.shape[0], dtype=np.int32)
    cdef Numbers packed = Numbers(NULL, 0, 0)
    cdef int32_t vertex, count, i
    cdef int64_t* out
    try:
        for vertex, weight in enumerate(subtree_weights, first):
            count = list_members(&matrix[vertex, 0], vertex // 64 + 1, &members[0])
            while count and members[count - 1] > vertex:
                count -= 1
            out = append_subproblem(&packed, NODE, vertex, bound, weight, &vertex, 1, count, 0)
            raise_if(out == NULL)
            for i in range(count):
                out[i] = members[i]
        return drain(&packed)
    finally:
        free(packed.data)
