# Guesses at the part of the whole search that lies below a branch. They size batches and show
# progress; no answer depends on them.

cdef enum:
    STEEPEST_GROWTH = 10
    WEIGHTED_GROWTH = 5
    NEGLIGIBLE = 64  # a frame with less than this part of the work above it is not counted


cdef inline int growth(State* state, Frame* frame) noexcept nogil:
    """A branch's work grows about as this power of its candidates."""
    cdef int64_t lacking = load_shared(state.incumbents.current) - frame.value
    if state.graph.weights:
        return WEIGHTED_GROWTH
    return max(1, min(STEEPEST_GROWTH, (lacking + 1) // 3))


cdef void weigh(State* state, Frame* frame) noexcept nogil:
    """Give each branch its part of the frame's work. Few frames are ever asked for that."""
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


cdef double frame_share(State* state, Frame* frame) noexcept nogil:
    cdef double share = state.shares.first_frame
    cdef Frame* above = state.frames
    while above < frame and share:
        weigh(state, above)
        share *= above.branches[above.cursor - 1].work
        above += 1
    return share


cdef double share_ahead_in_stack(State* state) noexcept nogil:
    cdef double share = state.shares.first_frame, ahead = 0
    cdef int64_t incumbent = load_shared(state.incumbents.current)
    cdef Frame* frame
    cdef int depth, i
    for depth in range(state.depth):
        frame = state.frames + depth
        weigh(state, frame)
        for i in range(frame.cursor, frame.count):
            if frame.branches[i].bound > incumbent:
                ahead += share * frame.branches[i].work
        share *= frame.branches[frame.cursor - 1].work if frame.cursor else 0
        if share * <int>NEGLIGIBLE <= ahead:
            break
    return ahead
