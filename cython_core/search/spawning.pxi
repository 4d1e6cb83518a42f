# A manager's search hands out nodes instead of entering them.

cdef enum:
    # Without spawn bounds, no piece is more than this part of what the manager has left, or than
    # twice what was asked for. So the last pieces are small, and the workers end together.
    PIECES_LEFT = 64
    # Up to this size, a frame is loaded as quickly as one of its children.
    RUN_VERTICES = 1024


cdef inline bint should_spawn(
    State* state, int parent_size, int size, int clique_size
) noexcept nogil:
    return (
        state.spawning.lower <= size < state.spawning.upper
        and clique_size >= state.spawning.depth and parent_size > state.spawning.above
    )


cdef inline void count_spawn(State* state, int size, double share) noexcept nogil:
    state.slice.until_clock -= size
    state.spawning.quota -= 1
    state.spawning.share_wanted -= share
    state.slice.paused |= state.spawning.quota <= 0 or state.spawning.share_wanted <= 0


cdef void spawn(State* state, Frame* node) noexcept nogil:
    """Hand out a node instead of entering it."""
    node.cursor = node.count = 0
    cdef int count = list_frame_vertices(state, node, 0)
    cdef double share = frame_share(state, node)
    cdef int64_t* out = begin_subproblem(
        state, &state.spawning.spawned, NODE, node.bound, share, node.clique_size, count, 0)
    if out:
        write_vertices(state, node, count, out)
    count_spawn(state, count, share)


cdef bint pass_on(State* state, const int64_t* entry) noexcept nogil:
    """Hand out a queued subproblem whole, if it is not much more than was asked for."""
    cdef double share = entry[<int>SUBTREE_WEIGHT] / whole_share
    cdef int size = entry[<int>VERTEX_COUNT]
    if state.spawning.above >= 0 or share > 2 * state.spawning.share_wanted:
        return False
    if entry[<int>KIND] != ROOTS and not should_spawn(state, 0, size, entry[<int>CLIQUE_SIZE]):
        return False
    cdef int64_t* out = extend(state, &state.spawning.spawned, entry[<int>LENGTH])
    if out:
        memcpy(out, entry, entry[<int>LENGTH] * sizeof(int64_t))
    count_spawn(state, size, share)
    return True


cdef inline bint spawns_child(State* state, Frame* frame, Frame* child) noexcept nogil:
    if state.spawning.unbounded:
        return frame_share(state, child) <= state.spawning.largest_share
    return should_spawn(state, frame.size, child.size, child.clique_size)


cdef bint spawn_run(State* state, Frame* frame) noexcept nogil:
    """Hand out the top frame's next branches as one subproblem. False if the first is too large."""
    if frame.size > RUN_VERTICES or not count_live_branches(state, frame):
        return False
    cdef double whole = frame_share(state, frame), total = 0, share
    cdef int end = frame.cursor
    cdef bint live = False
    weigh(state, frame)
    while end < frame.count and not (live and total >= state.spawning.share_wanted):
        if frame.branches[end].bound:
            share = whole * frame.branches[end].work
            if share > state.spawning.largest_share:
                break
            total += share
            live = True
        end += 1
    if not live:
        return False
    pack_branches(state, frame, end, &state.spawning.spawned, False)
    while frame.cursor < end:
        toggle(frame.pool, frame.branches[frame.cursor].vertex)
        frame.cursor += 1
    state.depth -= end == frame.count
    count_spawn(state, frame.size, total)
    return True
