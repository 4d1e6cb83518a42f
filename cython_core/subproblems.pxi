# Subproblems as flat integers: the unit of handing out, donating, stealing and checkpointing.
#
# Each is a header, then its clique, its vertices in search order, and a position and a bound for
# each branch. A vertex that is outside the pool is stored as its bitwise complement.

cpdef enum Kind:
    NODE  # not opened yet
    FRAME  # opened, with the branches that are left
    ROOTS  # sparse problems: vertices start, stop, step, each against its earlier neighbours

cpdef enum Field:
    LENGTH
    KIND
    SLOT  # which incumbent it has to beat
    BOUND
    SHARE  # its estimated part of the whole search, out of WHOLE_SHARE
    CLIQUE_SIZE
    VERTEX_COUNT
    BRANCH_COUNT
    HEADER

cdef double whole_share = 2.0 ** 60
WHOLE_SHARE = 1 << 60


cdef int64_t* begin_subproblem(
    State* state, Numbers* out, Kind kind, int64_t bound, double share, int clique_size,
    int vertex_count, int branch_count,
) noexcept nogil:
    """Append a header and the clique; return where the vertices go."""
    cdef int i, length = HEADER + clique_size + vertex_count + 2 * branch_count
    cdef int64_t* entry = extend(state, out, length)
    if entry == NULL:
        return NULL
    entry[<int>LENGTH] = length
    entry[<int>KIND] = kind
    entry[<int>SLOT] = state.slot
    entry[<int>BOUND] = bound
    entry[<int>SHARE] = <int64_t>(min(1, share) * whole_share)
    entry[<int>CLIQUE_SIZE] = clique_size
    entry[<int>VERTEX_COUNT] = vertex_count
    entry[<int>BRANCH_COUNT] = branch_count
    for i in range(clique_size):
        entry[HEADER + i] = state.clique[i]
    return entry + <int>HEADER + clique_size


cdef int list_frame_vertices(State* state, Frame* frame) noexcept nogil:
    """List, in state.members, every vertex that the frame can still use."""
    cdef int i, words = frame.level.matrix.words
    cdef word* used = state.sets
    copy_bits(used, frame.universe if state.rule == PIVOT else frame.pool, words)
    for i in range(frame.cursor, frame.count):
        used[frame.branches[i].vertex >> 6] |= bit(frame.branches[i].vertex)
    return list_members(used, words, state.members)


cdef void write_vertices(State* state, Frame* frame, int count, int64_t* out) noexcept nogil:
    cdef int i, name
    for i in range(count):
        name = frame.level.names[state.members[i]]
        out[i] = name if contains(frame.pool, state.members[i]) else ~name
        state.order[state.members[i]] = i


cdef inline bint should_spawn(
    State* state, int parent_size, int size, int clique_size
) noexcept nogil:
    return (
        state.spawn_lower <= size < state.spawn_upper
        and clique_size >= state.spawn_depth and parent_size > state.spawn_above
    )


cdef inline void count_spawn(State* state, int size, double share) noexcept nogil:
    state.fuel -= size
    state.spawn_quota -= 1
    state.share_wanted -= share
    state.paused |= state.spawn_quota <= 0 or state.share_wanted <= 0


cdef void spawn(State* state, Frame* node) noexcept nogil:
    """Hand out a node instead of entering it."""
    node.cursor = node.count = 0
    cdef int count = list_frame_vertices(state, node)
    cdef double share = frame_share(state, node)
    cdef int64_t* out = begin_subproblem(
        state, &state.spawned, NODE, node.bound, share, node.clique_size, count, 0)
    if out:
        write_vertices(state, node, count, out)
    count_spawn(state, count, share)


cdef bint pass_on(State* state, const int64_t* entry) noexcept nogil:
    """Hand out a queued subproblem whole, if it is not much more than was asked for."""
    cdef double share = entry[<int>SHARE] / whole_share
    cdef int size = entry[<int>VERTEX_COUNT]
    if state.spawn_above >= 0 or share > 2 * state.share_wanted:
        return False
    if entry[<int>KIND] != ROOTS and not should_spawn(state, 0, size, entry[<int>CLIQUE_SIZE]):
        return False
    cdef int64_t* out = extend(state, &state.spawned, entry[<int>LENGTH])
    if out:
        memcpy(out, entry, entry[<int>LENGTH] * sizeof(int64_t))
    count_spawn(state, size, share)
    return True


cdef int count_live_branches(State* state, Frame* frame) noexcept nogil:
    cdef int64_t incumbent = load_shared(state.incumbent)
    cdef int i, live = 0
    for i in range(frame.cursor, frame.count):
        if frame.branches[i].bound <= incumbent:
            frame.branches[i].bound = 0
        live += frame.branches[i].bound > 0
    return live


cdef void pack_frame(State* state, Frame* frame, Numbers* out, bint give_half) noexcept nogil:
    """Append the frame's remaining branches, or give away every other live one.

    Neighbouring branches are of like size, so alternating makes even halves.
    """
    cdef int i, live = count_live_branches(state, frame), count = frame.count - frame.cursor
    if live == 0:
        return
    cdef int vertex_count = list_frame_vertices(state, frame)
    cdef size_t start = out.length
    cdef int64_t* vertices = begin_subproblem(
        state, out, FRAME, 0, 0, frame.clique_size, vertex_count, count)
    if vertices == NULL:
        return
    write_vertices(state, frame, vertex_count, vertices)
    cdef int64_t* branches = vertices + vertex_count
    cdef int64_t bound = 0
    cdef Branch* branch
    cdef bint give = True
    for i in range(count):
        branch = frame.branches + frame.cursor + i
        branches[2 * i] = state.order[branch.vertex]
        branches[2 * i + 1] = branch.bound if give else 0
        bound = max(bound, branches[2 * i + 1])
        if give_half and branch.bound:
            if give:
                branch.bound = 0
            give = not give
    out.data[start + <int>BOUND] = bound
    cdef double share = frame_share(state, frame) * live_share(state, frame, branches, count)
    share = min(share, 1)
    out.data[start + <int>SHARE] = <int64_t>(whole_share * share)
    if give_half:
        state.share_taken -= share
        if frame == state.frames:
            note_share_in_hand(state, max(0, share_ahead_in_stack(state) - share))


cdef inline int64_t roots_left(State* state) noexcept nogil:
    if state.next_root >= state.root_end:
        return 0
    return (state.root_end - state.next_root + state.root_step - 1) // state.root_step


cdef void pack_roots(State* state, Numbers* out, bint give_half) noexcept nogil:
    cdef int64_t left = roots_left(state), given = (left + 1) // 2 if give_half else left
    if left == 0:
        return
    cdef int64_t* roots = begin_subproblem(
        state, out, ROOTS, state.root_bound, <double>given / state.whole.matrix.size, 0, 3, 0)
    if roots == NULL:
        return
    roots[0], roots[1], roots[2] = state.next_root, state.root_end, state.root_step
    if give_half:
        state.share_taken -= <double>given / state.whole.matrix.size
        roots[2] *= 2
        state.next_root += state.root_step
        state.root_step *= 2


cdef void take_root(State* state) noexcept nogil:
    """Sparse problems: the next vertex, with its earlier neighbours as the candidates."""
    cdef int vertex = state.next_root, count = 0, i
    cdef const int32_t* row = state.neighbours + state.offsets[vertex]
    cdef int64_t value = state.weights[vertex] if state.weights else 1, bound = value
    state.next_root += state.root_step
    while count < row_length(state.offsets, vertex) and row[count] < vertex:
        bound += state.weights[row[count]] if state.weights else 1
        count += 1
    state.fuel -= count + 1
    bound = min(bound, state.root_bound)
    if bound <= load_shared(state.incumbent):
        return
    state.clique[0] = vertex
    state.share = 1.0 / state.whole.matrix.size
    cdef int64_t* out
    if state.spawning and should_spawn(state, state.whole.matrix.size, count, 1):
        out = begin_subproblem(state, &state.spawned, NODE, bound, state.share, 1, count, 0)
        if out:
            for i in range(count):
                out[i] = row[i]
        count_spawn(state, count, state.share)
    elif prepare_scratch(state, count):
        memcpy(state.members, row, count * sizeof(int32_t))
        if start_frame(state, count, 1, bound):
            fill(state.frames.pool, count, state.frames.level.matrix.words)
            copy_bits(state.frames.universe, state.frames.pool, state.frames.level.matrix.words)
            enter_first_frame(state, count)


cdef bint start_frame(State* state, int count, int clique_size, int64_t bound) noexcept nogil:
    """Set up frame 0 over the vertices state.members[:count]; state.order gets their indices."""
    cdef Frame* frame = state.frames
    cdef int i
    cdef bint ascending = True
    for i in range(1, count):
        ascending &= state.members[i - 1] < state.members[i]
    if state.whole.matrix.rows and ascending and words_for(count) == state.whole.matrix.words:
        frame.level = state.whole  # a copy would be no narrower
        memcpy(state.order, state.members, count * sizeof(int32_t))
    elif level_from_names(state, frame, count):
        for i in range(count):
            state.order[i] = i
    else:
        return False
    frame.cursor = frame.count = 0
    frame.bound = bound
    frame.clique_size = frame.value = clique_size
    if state.weights:
        frame.value = 0
        for i in range(clique_size):
            frame.value += state.weights[state.clique[i]]
    return prepare_frame(state, frame, count, frame.level.matrix.words)


cdef void enter_first_frame(State* state, int size) noexcept nogil:
    state.frames.size = size
    dispatch(ENTER, state, state.frames, load_shared(state.incumbent))
    state.depth = state.frames.count > 0
    note_share_in_hand(state, state.share)


cdef void load_next(State* state) noexcept nogil:
    """Start on the subproblem at the head of the queue."""
    cdef const int64_t* entry = state.queue.data + state.queue_head
    cdef int i, clique_size = entry[<int>CLIQUE_SIZE], count = entry[<int>VERTEX_COUNT]
    cdef const int64_t* vertices = entry + <int>HEADER + clique_size
    state.queue_head += entry[<int>LENGTH]
    state.queued -= 1
    state.fuel -= 16
    state.slot = entry[<int>SLOT]
    state.incumbent = state.incumbents + state.slot
    state.share = entry[<int>SHARE] / whole_share
    state.queued_share = state.queued_share - state.share if state.queued else 0
    state.share_taken += state.share
    if entry[<int>BOUND] <= load_shared(state.incumbent):
        return
    if state.spawning and pass_on(state, entry):
        return
    if entry[<int>KIND] == ROOTS:
        state.next_root, state.root_end, state.root_step = vertices[0], vertices[1], vertices[2]
        state.root_bound = entry[<int>BOUND]
        return
    if not prepare_scratch(state, count):
        return
    if state.rule == DOLL:
        update_ceilings(state)
    for i in range(clique_size):
        state.clique[i] = entry[HEADER + i]
    for i in range(count):
        state.members[i] = vertices[i] if vertices[i] >= 0 else ~vertices[i]
    if not start_frame(state, count, clique_size, entry[<int>BOUND]):
        return

    cdef Frame* frame = state.frames
    cdef int words = frame.level.matrix.words
    fill(frame.pool, 0, words)
    fill(frame.universe, 0, words)
    for i in range(count):
        toggle(frame.universe, state.order[i])
        if vertices[i] >= 0:
            toggle(frame.pool, state.order[i])
    if entry[<int>KIND] == NODE:
        enter_first_frame(state, count_bits(frame.pool, words))
        return
    cdef const int64_t* branches = vertices + count
    for i in range(entry[<int>BRANCH_COUNT]):
        add_branch(frame, state.order[branches[2 * i]], branches[2 * i + 1])
    frame.size = count
    state.depth = 1
    note_share_in_hand(state, state.share)
    state.share /= max(live_share(state, frame, branches, frame.count), 1e-300)
