# A subtree weight guesses the fraction of the whole search that lies below a branch. It sizes
# chunks and shows progress, and no answer depends on it.

cdef inline int growth(State* state, Frame* frame) noexcept nogil:
    """A branch's work grows about as this power of its candidates."""
    cdef int64_t lacking = load_shared(state.incumbents.current) - frame.value
    if state.weights:
        return WEIGHTED_GROWTH
    return max(1, min(STEEPEST_GROWTH, (lacking + 1) // 3))


cdef void weigh(State* state, Frame* frame) noexcept nogil:
    """Give each branch its fraction of the frame's work. Few frames are ever asked for that."""
    if frame.weighed:
        return
    frame.weighed = True
    cdef int words = frame.level.matrix.words, power = growth(state, frame), i, _factor
    cdef word* pool = state.scratch.remaining
    cdef Branch* branch
    cdef double fraction, work, total = 0
    copy_bits(pool, frame.pool, words)
    for i in range(frame.cursor):
        toggle(pool, frame.branches[i].vertex)
    for i in range(frame.count):
        branch = frame.branches + i
        fraction = count_common(pool, row_of(&frame.level.matrix, branch.vertex), words) + 1.0
        fraction /= frame.size + 1
        work = branch.bound > 0
        for _factor in range(power):
            work *= fraction
        branch.work = work
        total += branch.work
        toggle(pool, branch.vertex)
    for i in range(frame.count if total else 0):
        frame.branches[i].work /= total


cdef double frame_weight(State* state, Frame* frame) noexcept nogil:
    cdef double weight = state.first_weight
    cdef Frame* above = state.frames
    while above < frame and weight:
        weigh(state, above)
        weight *= above.branches[above.cursor - 1].work
        above += 1
    return weight


cdef double weight_ahead_in_stack(State* state) noexcept nogil:
    cdef double weight = state.first_weight, ahead = 0
    cdef int64_t incumbent = load_shared(state.incumbents.current)
    cdef Frame* frame
    cdef int depth, i
    for depth in range(state.depth):
        frame = state.frames + depth
        weigh(state, frame)
        for i in range(frame.cursor, frame.count):
            if frame.branches[i].bound > incumbent:
                ahead += weight * frame.branches[i].work
        weight *= frame.branches[frame.cursor - 1].work if frame.cursor else 0
        if weight * <int>NEGLIGIBLE <= ahead:
            break
    return ahead
