# The bitset search, the pivot tree and the dolls all write their output with these functions.

cdef int64_t* append_subproblem(
    Numbers* out, int kind, int64_t slot, int64_t bound, double weight, const int32_t* clique,
    int clique_size, int vertex_count, int branch_count,
) noexcept nogil:
    """Append a header and the clique. Return where the vertices go, or NULL without memory."""
    cdef int64_t i, length = <int64_t>HEADER + clique_size + vertex_count + 2 * branch_count
    cdef int64_t* entry = append_to(out, length)
    if entry == NULL:
        return NULL
    entry[<int>LENGTH], entry[<int>KIND], entry[<int>SLOT] = length, kind, slot
    entry[<int>BOUND], entry[<int>SUBTREE_WEIGHT] = bound, <int64_t>(min(1, weight) * whole_weight)
    entry[<int>CLIQUE_SIZE], entry[<int>VERTEX_COUNT] = clique_size, vertex_count
    entry[<int>BRANCH_COUNT] = branch_count
    for i in range(clique_size):
        entry[<int>HEADER + i] = clique[i]
    return entry + <int>HEADER + clique_size


cdef inline bint append_clique(Numbers* out, const int32_t* clique, int size) noexcept nogil:
    cdef int i
    cdef int64_t* entry = append_to(out, size + 1)
    if entry:
        entry[0] = size
        for i in range(size):
            entry[i + 1] = clique[i]
    return entry != NULL


cdef inline double weight_of(const int64_t* subproblem) noexcept nogil:
    return subproblem[<int>SUBTREE_WEIGHT] / whole_weight
