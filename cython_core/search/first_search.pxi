# A small graph is searched in one call, since arrays and objects would cost more than its search.

from cpython.bytes cimport PyBytes_FromStringAndSize

cdef enum:
    SMALL_VERTICES = 2048  # Presolve would make a matrix of so many too.
    LOOKS = 10  # The search looks at its progress so often in its time.
    NODES_WITH_GIL = 100  # Letting the GIL go and getting it back can take longer than these.
    NODES_BETWEEN_COUNTS = 8  # A listing looks at its limit so often.

FIRST_SEARCH_VERTICES = SMALL_VERTICES


def prepare_small(const int64_t[::1] offsets, const int32_t[::1] neighbours, bint inverted):
    """Return the graph's matrix in degeneracy order, followed by that order."""
    cdef int size = offsets.shape[0] - 1, words = words_for(size), vertex
    cdef word columns[SMALL_VERTICES]
    cdef int32_t degrees[SMALL_VERTICES]
    cdef size_t row_bytes = size * words * sizeof(word)
    cdef int64_t at
    if not 0 < size <= SMALL_VERTICES:
        raise ValueError("the graph is not small")
    cdef bytearray unordered = bytearray(row_bytes)
    cdef bytes prepared = PyBytes_FromStringAndSize(NULL, row_bytes + size * sizeof(int32_t))
    cdef word* rows = <word*><char*>unordered
    cdef int32_t* order = <int32_t*>(<char*>prepared + row_bytes)
    cdef Matrix matrix = Matrix(rows, size, words)
    for vertex in range(size):
        for at in range(offsets[vertex], offsets[vertex + 1]):
            rows[vertex * words + (neighbours[at] >> 6)] |= bit(neighbours[at])
    if inverted:
        invert_matrix(rows, size, size)
    order_by_degeneracy(&matrix, 0, order, degrees)
    gather_submatrix(&matrix, order, size, <word*><char*>prepared, columns)
    return prepared


cdef bint start_small(
    State* state, Buffer* memory, const char* prepared, int size, const int64_t* weights
) noexcept nogil:
    """Queue the root, without the vertices that no wanted clique needs."""
    cdef int words = words_for(size), count = 0, i
    cdef size_t used = 0, row_bytes = size * words * sizeof(word)
    cdef size_t frame_bytes = (size + 2) * sizeof(Frame)
    cdef const int32_t* order = <const int32_t*>(prepared + row_bytes)
    if not grow(memory, row_bytes + frame_bytes + 16 * size + 8 * CACHE_LINE):
        return False
    cdef word* rows = <word*>carve(memory.data, &used, row_bytes)
    cdef int32_t* names = <int32_t*>carve(memory.data, &used, size * sizeof(int32_t))
    cdef int64_t* ordered = <int64_t*>carve(memory.data, &used, size * sizeof(int64_t))
    state.clique = <int32_t*>carve(memory.data, &used, (size + 1) * sizeof(int32_t))
    state.frames, state.frame_count = <Frame*>carve(memory.data, &used, frame_bytes), size + 2
    memcpy(rows, prepared, row_bytes)
    state.graph.matrix, state.graph.names = Matrix(rows, size, words), names
    state.weights = ordered if weights else NULL
    cdef int64_t total = 0, least = not state.listing.on  # A maximal clique takes weights of 0.
    for i in range(size):
        names[i], ordered[i] = i, weights[order[i]] if weights else 1
        total += max(0, ordered[i])
        count += ordered[i] >= least
    cdef int64_t* root = begin_subproblem(state, &state.queue.entries, NODE, total, 1, 0, count, 0)
    if root == NULL:
        return False
    for i in range(size):
        if ordered[i] >= least:
            root[0] = i
            root += 1
    state.queue.count = 1
    return prepare_scratch(state, size)


cdef int64_t open_bound(State* state) noexcept nogil:
    """No clique that the search has yet to meet is worth more."""
    cdef int64_t bound = state.incumbents.current[0]
    cdef int depth, i
    for depth in range(state.depth):
        for i in range(state.frames[depth].cursor, state.frames[depth].count):
            bound = max(bound, state.frames[depth].branches[i].bound)
    return bound


def search_small(
    bytes prepared, int size, const int64_t[::1] weights, int64_t cutoff, bint maximal,
    int64_t limit, double seconds,
):
    """Find ever better cliques above the cutoff, or list the `maximal` ones, until there are
    `limit`. Return None as soon as the time looks too short. Else return the last clique or the
    listed ones, a bound on all others, and the number of nodes."""
    cdef State state
    cdef Buffer memory = Buffer(NULL, NULL, 0)
    cdef double began = clock(), end = began + seconds / <int>LOOKS, done
    cdef int64_t count = 0
    cdef const char* rows = prepared
    cdef const int32_t* order = <const int32_t*>(rows + len(prepared)) - size
    cdef const int64_t* given = NULL if weights is None else <int64_t*>start_of(weights)
    cdef Numbers* found = &state.listing.cliques
    cdef size_t at = 0
    if given and weights.shape[0] != size:
        raise ValueError("there must be a weight for each vertex")
    memset(&state, 0, sizeof(State))
    begin_state(&state, &cutoff, &count)
    state.rule = PIVOT if maximal else WEIGHT_SPLITTING if given else PROPAGATION
    state.resort = True
    state.listing.on = state.listing.keep_cliques = maximal
    try:
        raise_if(not start_small(&state, &memory, rows, size, given))
        while (state.depth or state.queue.count) and count < limit:
            if state.nodes and clock() >= end:
                # The first branches are slow, since the incumbent is still poor.
                done = 1 if limit < INT32_MAX else 3 * (1 - weight_ahead_in_stack(&state))
                if clock() - began >= min(done, 1) * seconds:
                    return None
                end += seconds / <int>LOOKS
            state.slice.found_size = 0
            if maximal or state.nodes < NODES_WITH_GIL:
                state.slice.node_limit = state.nodes + NODES_BETWEEN_COUNTS
                run_stack(&state, end)
            else:
                state.slice.node_limit = INT64_MAX
                with nogil:
                    run_stack(&state, end)
            raise_if(state.slice.out_of_memory)
            if state.slice.found_size:
                found.length, cutoff, count = 0, state.slice.found_value, count + 1
                raise_if(not append_clique(found, state.clique, state.slice.found_size))
        cliques = []
        while at < found.length:
            clique = [order[found.data[at + 1 + i]] for i in range(found.data[at])]
            clique.sort()
            cliques.append(clique)
            at += 1 + found.data[at]
        return cliques, open_bound(&state), state.nodes
    finally:
        free_state(&state)
        free(memory.allocation)
