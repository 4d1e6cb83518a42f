# Packing the stack's nodes and frames into subproblems, and loading them again.


cdef int64_t* begin_subproblem(
    State* state, Numbers* out, int kind, int64_t bound, double share, int clique_size,
    int vertex_count, int branch_count,
) noexcept nogil:
    """Append a header and the clique; return where the vertices go."""
    cdef int i, length = HEADER + clique_size + vertex_count + 2 * branch_count
    cdef int64_t* entry = extend(state, out, length)
    if entry == NULL:
        return NULL
    entry[<int>LENGTH] = length
    entry[<int>KIND] = kind
    entry[<int>SLOT] = state.incumbents.slot
    entry[<int>BOUND] = bound
    entry[<int>SUBTREE_WEIGHT] = <int64_t>(min(1, share) * whole_share)
    entry[<int>CLIQUE_SIZE] = clique_size
    entry[<int>VERTEX_COUNT] = vertex_count
    entry[<int>BRANCH_COUNT] = branch_count
    for i in range(clique_size):
        entry[HEADER + i] = state.clique[i]
    return entry + <int>HEADER + clique_size


cdef int list_frame_vertices(State* state, Frame* frame, int end) noexcept nogil:
    """List, in state.scratch.members, every vertex that the branches before `end` can use."""
    cdef int i, words = frame.level.matrix.words
    cdef word* used = state.scratch.remaining
    copy_bits(used, frame.universe if state.rule == PIVOT else frame.pool, words)
    for i in range(frame.cursor, end):
        used[frame.branches[i].vertex >> 6] |= bit(frame.branches[i].vertex)
    return list_members(used, words, state.scratch.members)


cdef void write_vertices(State* state, Frame* frame, int count, int64_t* out) noexcept nogil:
    cdef int i, name
    for i in range(count):
        name = frame.level.names[state.scratch.members[i]]
        out[i] = name if contains(frame.pool, state.scratch.members[i]) else ~name
        state.scratch.order[state.scratch.members[i]] = i


cdef int count_live_branches(State* state, Frame* frame) noexcept nogil:
    cdef int64_t incumbent = load_shared(state.incumbents.current)
    cdef int i, live = 0
    for i in range(frame.cursor, frame.count):
        if frame.branches[i].bound <= incumbent:
            frame.branches[i].bound = 0
        live += frame.branches[i].bound > 0
    return live


cdef void pack_frame(State* state, Frame* frame, Numbers* out, bint give_half) noexcept nogil:
    if count_live_branches(state, frame):
        pack_branches(state, frame, frame.count, out, give_half)


cdef void pack_branches(
    State* state, Frame* frame, int end, Numbers* out, bint give_half
) noexcept nogil:
    """Append the frame's next branches up to `end`, or give away every other live one.

    Neighbouring branches are of like size, so alternating makes even halves.
    """
    cdef int i, count = end - frame.cursor, vertex_count = list_frame_vertices(state, frame, end)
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
    cdef double share = 0
    weigh(state, frame)
    for i in range(count):
        branch = frame.branches + frame.cursor + i
        branches[2 * i] = state.scratch.order[branch.vertex]
        branches[2 * i + 1] = branch.bound if give else 0
        bound = max(bound, branches[2 * i + 1])
        share += branch.work if branches[2 * i + 1] else 0
        if give_half and branch.bound:
            if give:
                branch.bound = 0
            give = not give
    out.data[start + <int>BOUND] = bound
    share = min(share * frame_share(state, frame), 1)
    out.data[start + <int>SUBTREE_WEIGHT] = <int64_t>(whole_share * share)
    if give_half:
        state.shares.taken -= share


cdef inline int64_t roots_left(State* state) noexcept nogil:
    if state.roots.next >= state.roots.end:
        return 0
    return (state.roots.end - state.roots.next + state.roots.step - 1) // state.roots.step


cdef void pack_roots(State* state, Numbers* out, bint give_half) noexcept nogil:
    cdef int64_t left = roots_left(state), given = (left + 1) // 2 if give_half else left
    if left == 0:
        return
    cdef double share = <double>given / state.graph.level.matrix.size
    cdef int64_t* roots = begin_subproblem(state, out, ROOTS, state.roots.bound, share, 0, 3, 0)
    if roots == NULL:
        return
    roots[0], roots[1], roots[2] = state.roots.next, state.roots.end, state.roots.step
    if give_half:
        state.shares.taken -= share
        roots[2] *= 2
        state.roots.next += state.roots.step
        state.roots.step *= 2


cdef void take_root(State* state) noexcept nogil:
    """Sparse problems: the next vertex, with its earlier neighbours as the candidates."""
    cdef int vertex = state.roots.next, count = 0, i
    cdef const int32_t* row = state.graph.neighbours + state.graph.offsets[vertex]
    cdef int64_t value = state.graph.weights[vertex] if state.graph.weights else 1, bound = value
    state.roots.next += state.roots.step
    cdef int64_t degree = state.graph.offsets[vertex + 1] - state.graph.offsets[vertex]
    while count < degree and row[count] < vertex:
        bound += state.graph.weights[row[count]] if state.graph.weights else 1
        count += 1
    state.slice.until_clock -= count + 1
    bound = min(bound, state.roots.bound)
    if bound <= load_shared(state.incumbents.current):
        return
    state.clique[0] = vertex
    state.shares.first_frame = 1.0 / state.graph.level.matrix.size
    cdef int64_t* out
    if state.spawning.on and should_spawn(state, state.graph.level.matrix.size, count, 1):
        out = begin_subproblem(
            state, &state.spawning.spawned, NODE, bound, state.shares.first_frame, 1, count, 0)
        if out:
            for i in range(count):
                out[i] = row[i]
        count_spawn(state, count, state.shares.first_frame)
    elif prepare_scratch(state, count):
        memcpy(state.scratch.members, row, count * sizeof(int32_t))
        if start_frame(state, count, 1, bound):
            fill(state.frames.pool, count, state.frames.level.matrix.words)
            copy_bits(state.frames.universe, state.frames.pool, state.frames.level.matrix.words)
            enter_first_frame(state, count)


cdef bint start_frame(State* state, int count, int clique_size, int64_t bound) noexcept nogil:
    """Set up frame 0 over the first `count` scratch members; scratch.order gets their indices."""
    cdef Frame* frame = state.frames
    cdef int i
    cdef bint ascending = True
    for i in range(count):
        check(0 <= state.scratch.members[i] < state.graph.level.matrix.size, "a vertex exists")
    for i in range(1, count):
        ascending &= state.scratch.members[i - 1] < state.scratch.members[i]
    cdef const Matrix* whole = &state.graph.level.matrix
    if whole.rows and ascending and words_for(count) == whole.words:
        frame.level = state.graph.level  # a copy would be no narrower
        memcpy(state.scratch.order, state.scratch.members, count * sizeof(int32_t))
    elif level_from_names(state, frame, count):
        for i in range(count):
            state.scratch.order[i] = i
    else:
        return False
    frame.cursor = frame.count = 0
    frame.weighed = False
    frame.bound = bound
    frame.clique_size = frame.value = clique_size
    if state.graph.weights:
        frame.value = 0
        for i in range(clique_size):
            frame.value += state.graph.weights[state.clique[i]]
    return prepare_frame(state, frame, count, frame.level.matrix.words)


cdef void enter_first_frame(State* state, int size) noexcept nogil:
    state.frames.size = size
    dispatch(ENTER, state, state.frames, load_shared(state.incumbents.current))
    state.depth = state.frames.count > 0


cdef void load_next(State* state) noexcept nogil:
    """Start on the subproblem at the head of the queue."""
    cdef const int64_t* entry = state.queue.entries.data + state.queue.head
    cdef int i, clique_size = entry[<int>CLIQUE_SIZE], count = entry[<int>VERTEX_COUNT]
    cdef const int64_t* vertices = entry + <int>HEADER + clique_size
    state.queue.head += entry[<int>LENGTH]
    state.queue.count -= 1
    state.slice.until_clock -= 16
    state.incumbents.slot = entry[<int>SLOT]
    state.incumbents.current = state.incumbents.values + state.incumbents.slot
    state.shares.first_frame = entry[<int>SUBTREE_WEIGHT] / whole_share
    state.queue.share = state.queue.share - state.shares.first_frame if state.queue.count else 0
    state.shares.taken += state.shares.first_frame
    if entry[<int>BOUND] <= load_shared(state.incumbents.current):
        return
    if state.spawning.on and pass_on(state, entry):
        return
    if entry[<int>KIND] == ROOTS:
        state.roots.next, state.roots.end, state.roots.step = vertices[0], vertices[1], vertices[2]
        state.roots.bound = entry[<int>BOUND]
        return
    if not prepare_scratch(state, count):
        return
    if state.rule == DOLL:
        update_ceilings(state)
    for i in range(clique_size):
        state.clique[i] = entry[HEADER + i]
    for i in range(count):
        state.scratch.members[i] = vertices[i] if vertices[i] >= 0 else ~vertices[i]
    if not start_frame(state, count, clique_size, entry[<int>BOUND]):
        return

    cdef Frame* frame = state.frames
    cdef int words = frame.level.matrix.words
    fill(frame.pool, 0, words)
    fill(frame.universe, 0, words)
    for i in range(count):
        toggle(frame.universe, state.scratch.order[i])
        if vertices[i] >= 0:
            toggle(frame.pool, state.scratch.order[i])
    if entry[<int>KIND] == NODE:
        enter_first_frame(state, count_bits(frame.pool, words))
        return
    cdef const int64_t* branches = vertices + count
    for i in range(entry[<int>BRANCH_COUNT]):
        add_branch(frame, state.scratch.order[branches[2 * i]], branches[2 * i + 1])
    frame.size = count
    state.depth = 1
