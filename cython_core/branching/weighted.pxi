# The weighted branching rule pays for most vertices by colouring, and for more by propagation.

cdef inline Verdict open_by_weight_splitting(
    Width* width, State* state, Frame* frame, int64_t need, bint may_re_encode
) noexcept nogil:
    """Branch so that the pool alone holds no clique heavier than `need`."""
    cdef DualClasses classes
    cdef int words = fixed_words(width, frame.level.matrix.words), i
    cdef word* unpaid = state.scratch.remaining
    cdef int32_t* members = state.scratch.members
    if need <= 0:  # Any clique here is an improvement, so it dives first.
        for i in range(list_members(frame.pool, words, members)):
            add_branch(frame, members[i], frame.bound)
        return OPENED
    if may_re_encode and frame.clique_size == 0 and state.resort and frame.size <= SORTED_ROOT:
        return RESORT
    if Width is not One:
        if may_re_encode and fits_fewer_words(frame):
            return NARROW
    split_weights(width, state, frame, &classes, need)
    state.slice.until_clock -= 2 * frame.size
    cdef int left = count_bits(unpaid, words)
    if may_slice(state, frame, left, need):
        if try_slices(width, state, frame, unpaid, left, need, not may_re_encode):
            return OPENED
    cdef int many = SPARSE_RESORT_AT if frame.level.least_dual else WEIGHTED_RESORT_AT
    if may_re_encode and left >= many and may_resort(state, frame):
        if state.hints.on:
            state.hints.numbers.length = classes.cover - 1
        return RESORT
    cdef const Matrix* matrix = &frame.level.matrix
    if left and count_common(
        frame.pool, row_of(matrix, first_member(unpaid, words)), words
    ) >= PAY_OFF_AT:
        pay_off_leftovers(width, state, matrix, &classes, unpaid)
    if state.hints.on:
        hint(&state.hints, ITEM_END)
    if left == 0:
        return OPENED
    subtract(frame.pool, unpaid, words)
    cdef int64_t bound = frame.value + need
    for i in range(list_members(unpaid, words, members)):
        bound = min(bound + state.scratch.residuals[members[i]], frame.bound)
        add_branch(frame, members[i], bound)
    return OPENED


cdef void pay_off_leftovers(
    Width* width, State* state, const Matrix* matrix, DualClasses* classes, word* unpaid
) noexcept nogil:
    """Take out of `unpaid` the vertices that propagation can pay for."""
    cdef int words = fixed_words(width, matrix.words), vertex, failures = 0
    cdef word* untried = state.scratch.one_class
    cdef word* allowed = state.scratch.allowed
    cdef bint begins_group
    cdef size_t written
    withdraw(&state.scratch, classes, unpaid, words)
    if state.hints.on:
        withdraw_from_cover(state, classes, unpaid, matrix.size)
    memcpy(classes.next_duals, classes.duals, sizeof(classes.duals))
    copy_bits(untried, unpaid, words)
    while not is_empty(untried, words):
        start_group(classes)
        copy_bits(allowed, untried, words)
        begins_group = True
        while not is_empty(allowed, words):
            vertex = first_member(allowed, words)
            toggle(allowed, vertex)
            toggle(untried, vertex)
            written = state.hints.numbers.length
            state.slice.until_clock -= 24
            if state.hints.on:
                hint_vertex(state, vertex, begins_group)
            if pay_off(width, state, matrix, classes, vertex):
                toggle(unpaid, vertex)
                subtract(allowed, row_of(matrix, vertex), words)
                failures, begins_group = 0, False
                continue
            state.hints.numbers.length = written
            failures += 1
            if failures == FAILURES_IN_A_ROW:
                return
