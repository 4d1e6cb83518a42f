# At a node with many short colour classes, the children are costly and propagation runs far. So the
# default rule relaxes classes there instead of spending them, and probes them all.

cdef inline bint has_short_classes(Frame* frame, int need) noexcept nogil:
    return need >= DENSE_NEED and frame.size <= DENSE_CLASS_SIZE * <int64_t>need


cdef inline Verdict open_by_relaxation(
    Width* width, State* state, Frame* frame, int need, bint may_re_encode
) noexcept nogil:
    """Branch so that the pool alone holds no clique of more than `need` vertices."""
    cdef int words = fixed_words(width, frame.level.matrix.words)
    cdef word* leftover = state.scratch.remaining
    copy_bits(leftover, frame.pool, words)
    take_short_classes(width, state.scratch.short_classes, &frame.level.matrix, leftover, need)
    cdef int left = count_bits(leftover, words)
    if may_slice(state, frame, left, need):
        if try_slices(width, state, frame, leftover, left, need, not may_re_encode):
            return OPENED
    # The shorter the classes, the more a fresh order gains: it pays from about their size squared.
    cdef int64_t unrefuted = left - need // CLASSES_PER_REFUTATION
    if may_re_encode and 8 * unrefuted * need * need >= 7 * frame.size * frame.size:
        if may_resort(state, frame):
            return RESORT
    if left:
        refute_leftovers(state, frame, leftover, frame.value + need)
    return OPENED


cdef void refute_leftovers(
    State* state, Frame* frame, word* leftover, int64_t cutoff
) noexcept nogil:
    """Go group by group. A clique has one vertex of a group, so all may use the same classes."""
    cdef ShortClasses* classes = state.scratch.short_classes
    cdef const Matrix* matrix = &frame.level.matrix
    cdef word* allowed = state.scratch.allowed
    cdef int32_t* group = state.scratch.members
    cdef int words = matrix.words, size, vertex
    cdef word spent, used
    cdef bint tight = is_independent(matrix.rows, words, leftover)
    index_lanes(&classes.lanes, &classes.members, classes.open)
    while True:
        copy_bits(allowed, leftover, words)
        spent = size = 0
        while not is_empty(allowed, words):
            vertex = first_member(allowed, words)
            toggle(allowed, vertex)
            toggle(leftover, vertex)
            used = refute_by_short_classes(classes, matrix, vertex, spent)
            state.slice.until_clock -= 16
            if not used or tight:  # In a tight node a refuted vertex is in no better clique.
                toggle(frame.pool, vertex)
            if not used:
                add_branch(frame, vertex, cutoff + 1 + (0 if tight else frame.count))
                continue
            spent |= used
            group[size] = vertex
            size += 1
            subtract(allowed, row_of(matrix, vertex), words)
        if is_empty(leftover, words):
            break
        relax(classes, spent, group, size)
    if tight and frame.count > 1:
        branch_on_shortest_class(state, frame, cutoff + 1)


cdef void branch_on_shortest_class(State* state, Frame* frame, int64_t bound) noexcept nogil:
    """Nothing has been relaxed in a tight node, so its literals are all vertices."""
    cdef ShortClasses* classes = state.scratch.short_classes
    cdef int words = frame.level.matrix.words, size, colour, place, vertex, w
    for size in range(1, min(frame.count, LANE_LITERALS + 1)):
        if with_at_most(&classes.members, size, classes.open):
            colour = lowest(with_at_most(&classes.members, size, classes.open))
            for w in range(words):
                state.scratch.classes[MAX_CLASSES * w] = 0
            for place in range(size):
                vertex = classes.lanes.literals[place][colour]
                state.scratch.classes[MAX_CLASSES * (vertex >> 6)] |= bit(vertex)
            branch_on_smallest_class(state, frame, words, 1, bound)
            return
