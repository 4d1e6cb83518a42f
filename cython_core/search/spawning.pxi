# A manager's search hands out nodes instead of entering them.

cdef inline bint should_spawn(
    State* state, int parent_size, int size, int clique_size
) noexcept nogil:
    return (
        state.spawning.lower <= size < state.spawning.upper
        and clique_size >= state.spawning.depth and parent_size > state.spawning.above
    )


cdef inline void count_spawn(State* state, int size, double weight) noexcept nogil:
    state.slice.until_clock -= size
    state.spawning.quota -= 1
    state.spawning.weight_wanted -= weight
    state.slice.paused |= state.spawning.quota <= 0 or state.spawning.weight_wanted <= 0


cdef void spawn(State* state, Frame* node) noexcept nogil:
    """Hand out a node instead of entering it."""
    node.cursor = node.count = 0
    cdef int count = list_frame_vertices(state, node, 0)
    cdef double weight = frame_weight(state, node)
    cdef int64_t* out = begin_subproblem(
        state, &state.spawning.spawned, NODE, node.bound, weight, node.clique_size, count, 0)
    if out:
        write_vertices(state, node, count, out)
    count_spawn(state, count, weight)


cdef bint pass_on(State* state, const int64_t* entry) noexcept nogil:
    """Hand out a queued subproblem whole, if it is not much more than was asked for."""
    cdef double weight = weight_of(entry)
    cdef int size = entry[<int>VERTEX_COUNT]
    if state.spawning.above >= 0 or weight > 2 * state.spawning.weight_wanted:
        return False
    if entry[<int>KIND] != ROOTS and not should_spawn(state, 0, size, entry[<int>CLIQUE_SIZE]):
        return False
    append_all(state, &state.spawning.spawned, entry, entry[<int>LENGTH])
    count_spawn(state, size, weight)
    return True


cdef inline bint spawns_child(State* state, Frame* frame, Frame* child) noexcept nogil:
    if state.spawning.unbounded:
        return frame_weight(state, child) <= state.spawning.largest_weight
    return should_spawn(state, frame.size, child.size, child.clique_size)


cdef bint spawn_run(State* state, Frame* frame) noexcept nogil:
    """Hand out the top frame's next branches as one subproblem, unless the first is too large."""
    if frame.size > RUN_VERTICES or not count_live_branches(state, frame):
        return False
    cdef double whole = frame_weight(state, frame), total = 0, weight
    cdef int end = frame.cursor
    cdef bint live = False
    weigh(state, frame)
    while end < frame.count and not (live and total >= state.spawning.weight_wanted):
        if frame.branches[end].bound:
            weight = whole * frame.branches[end].work
            if weight > state.spawning.largest_weight:
                break
            total += weight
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
