# Re-encoding gives a node a private copy of its candidates' subgraph, in fewer words.

cdef word* new_level(State* state, Frame* frame, int count) noexcept nogil:
    """Point the frame at an unwritten level of `count` vertices, and return its rows."""
    cdef int words = words_for(count)
    cdef size_t cells = <size_t>count * words
    if not grow(&frame.level_storage, cells * sizeof(word) + (count + 1) * sizeof(int32_t)):
        fail(state)
        return NULL
    cdef word* rows = <word*>frame.level_storage.data
    frame.level.matrix.rows = rows
    frame.level.matrix.size = count
    frame.level.matrix.words = words
    frame.level.names = <int32_t*>(rows + cells)
    return rows


cdef inline void write_submatrix(
    Width* width, State* state, const Matrix* source, const word* kept, int count, word* rows
) noexcept nogil:
    if state.fast_compress and not 2 < source.words <= PICKED_WORDS:
        compress_submatrix(
            source.rows, fixed_words(width, source.words), kept, state.scratch.members, count, rows,
            words_for(count), True)
    else:
        gather_submatrix(source, state.scratch.members, count, rows, state.scratch.columns)


cdef bint narrow(Width* width, State* state, Frame* frame) noexcept nogil:
    """Re-encode the node, keeping its vertices' order."""
    cdef Level old = frame.level
    cdef const word* kept = frame.universe if state.rule == PIVOT else frame.pool
    cdef int i, count
    count = list_members(kept, fixed_words(width, old.matrix.words), state.scratch.members)
    if <char*>old.matrix.rows == frame.level_storage.data:  # A loaded node owns its source too.
        frame.level_storage, state.scratch.unsorted = state.scratch.unsorted, frame.level_storage
    cdef word* rows = new_level(state, frame, count)
    if rows == NULL:
        return False
    write_submatrix(width, state, &old.matrix, kept, count, rows)
    if state.hints.on:
        hint_focus(state, state.scratch.members, NULL, count)
    cdef int32_t* names = <int32_t*>frame.level.names
    for i in range(count):
        names[i] = old.names[state.scratch.members[i]]
    cdef int words = frame.level.matrix.words
    if state.rule == PIVOT:
        fill(frame.universe, 0, words)
        for i in range(count):
            if contains(frame.pool, state.scratch.members[i]):
                toggle(frame.universe, i)
        copy_bits(frame.pool, frame.universe, words)
        fill(frame.universe, count, words)
    else:
        fill(frame.pool, count, words)
    return True


cdef bint order_by_weight(State* state, Frame* frame, const Matrix* unsorted) noexcept nogil:
    """Order by degeneracy, but count heavy vertices as having fewer neighbours, so that the classes
    pay for many light ones. Return False for a dense node, where only the degrees matter."""
    cdef double density = upper_density(unsorted), total = 0
    cdef int64_t* weights = state.scratch.residuals
    cdef int i, size = unsorted.size
    frame.level.least_dual = 0
    if 100 * density > WEIGHT_ORDER_PERCENT:
        return False
    for i in range(size):
        weights[i] = state.weights[frame.level.names[state.scratch.members[i]]]
        total += weights[i]
    cdef double worth = (1 - density) * size * size / total / <int>WEIGHT_PARTS
    for i in range(size):
        state.scratch.degrees[i] = 4 * count_bits(row_of(unsorted, i), unsorted.words)
        state.scratch.degrees[i] -= <int32_t>min(4 * worth * weights[i], INT32_MAX >> 2)
    peel(unsorted, 0, state.scratch.order, state.scratch.degrees, 4)
    if 100 * density < ROUND_DUALS_PERCENT:
        frame.level.least_dual = 1 + <int64_t>(total / size / <int>WEIGHT_PARTS)
    return True


cdef bint resort(Width* width, State* state, Frame* frame, int need) noexcept nogil:
    """Re-encode the node in its own degeneracy order, without the vertices that have fewer
    than `need` neighbours left: they lie in no clique of need + 1."""
    cdef Level old = frame.level
    cdef int i, count = list_members(frame.pool, old.matrix.words, state.scratch.members)
    cdef Matrix unsorted
    unsorted.size = count
    unsorted.words = words_for(count)
    if not grow(&state.scratch.unsorted, <size_t>count * unsorted.words * sizeof(word)):
        return fail(state)
    unsorted.rows = <word*>state.scratch.unsorted.data
    write_submatrix(width, state, &old.matrix, frame.pool, count, <word*>unsorted.rows)
    if not (state.weights and order_by_weight(state, frame, &unsorted)):
        need *= not state.hints.on  # A proof would have to branch on each of those.
        count = order_by_degeneracy(&unsorted, need, state.scratch.order, state.scratch.degrees)
    if state.hints.on:
        hint_focus(state, state.scratch.members, state.scratch.order, count)
    for i in range(count):  # The old names are saved, since new_level may overwrite them.
        state.scratch.degrees[i] = old.names[state.scratch.members[state.scratch.order[i]]]
    cdef word* rows = new_level(state, frame, count)
    if rows == NULL:
        return False
    gather_submatrix(&unsorted, state.scratch.order, count, rows, state.scratch.columns)
    memcpy(<int32_t*>frame.level.names, state.scratch.degrees, count * sizeof(int32_t))
    fill(frame.pool, count, frame.level.matrix.words)
    frame.size = count
    state.slice.until_clock -= count * unsorted.words * 8
    return True


cdef bint level_from_names(State* state, Frame* frame, int count) noexcept nogil:
    """Build the level of the problem's vertices state.scratch.members[:count], in that order."""
    cdef word* rows = new_level(state, frame, count)
    if rows == NULL:
        return False
    frame.level.least_dual = 0
    memcpy(<int32_t*>frame.level.names, state.scratch.members, count * sizeof(int32_t))
    if state.graph.matrix.rows:
        gather_submatrix(&state.graph.matrix, frame.level.names, count, rows, state.scratch.columns)
    else:
        submatrix_from_rows(
            &state.graph, frame.level.names, count, count, rows, state.scratch.order)
    state.slice.until_clock -= count * frame.level.matrix.words * 4
    return True
