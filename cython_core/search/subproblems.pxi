# Pack the stack's nodes and frames into subproblems, and load them again.

cdef int64_t* begin_subproblem(
    State* state, Numbers* out, int kind, int64_t bound, double weight, int clique_size,
    int vertex_count, int branch_count,
) noexcept nogil:
    cdef int64_t* vertices = append_subproblem(
        out, kind, state.incumbents.slot, bound, weight, state.clique, clique_size, vertex_count,
        branch_count)
    if vertices == NULL:
        fail(state)
    return vertices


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


cdef void pack_branches(
    State* state, Frame* frame, int end, Numbers* out, bint give_half
) noexcept nogil:
    """Append the frame's next branches up to `end`, or donate every other live one.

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
    cdef double weight = 0
    weigh(state, frame)
    for i in range(count):
        branch = frame.branches + frame.cursor + i
        branches[2 * i] = state.scratch.order[branch.vertex]
        branches[2 * i + 1] = branch.bound if give else 0
        bound = max(bound, branches[2 * i + 1])
        weight += branch.work if branches[2 * i + 1] else 0
        if give_half and branch.bound:
            if give:
                branch.bound = 0
            give = not give
    out.data[start + <int>BOUND] = bound
    weight = min(weight * frame_weight(state, frame), 1)
    out.data[start + <int>SUBTREE_WEIGHT] = <int64_t>(whole_weight * weight)
    if give_half:
        state.weight_taken -= weight


cdef inline int64_t roots_left(State* state) noexcept nogil:
    if state.roots.next >= state.roots.end:
        return 0
    return (state.roots.end - state.roots.next + state.roots.step - 1) // state.roots.step


cdef void pack_roots(State* state, Numbers* out, bint give_half) noexcept nogil:
    cdef int64_t left = roots_left(state), given = (left + 1) // 2 if give_half else left
    if left == 0:
        return
    cdef double weight = <double>given / state.graph.matrix.size
    cdef int64_t* roots = begin_subproblem(state, out, ROOTS, state.roots.bound, weight, 0, 3, 0)
    if roots == NULL:
        return
    roots[0], roots[1], roots[2] = state.roots.next, state.roots.end, state.roots.step
    if give_half:
        state.weight_taken -= weight
        roots[2] *= 2
        state.roots.next += state.roots.step
        state.roots.step *= 2


cdef void take_root(State* state) noexcept nogil:
    """Start on a sparse problem's next vertex, with its earlier neighbours as the candidates."""
    cdef int vertex = state.roots.next, count = 0, i
    if state.hints.on:  # The checker drops a vertex after its branch, so the last goes first.
        vertex = state.roots.end - 1 - vertex
    cdef const int32_t* row = state.graph.neighbours + state.graph.offsets[vertex]
    cdef int64_t value = state.weights[vertex] if state.weights else 1, bound = value
    state.roots.next += state.roots.step
    cdef int64_t degree = state.graph.offsets[vertex + 1] - state.graph.offsets[vertex]
    while count < degree and row[count] < vertex:
        bound += state.weights[row[count]] if state.weights else 1
        count += 1
    state.slice.until_clock -= count + 1
    bound = min(bound, state.roots.bound)
    if bound <= load_shared(state.incumbents.current):
        if state.hints.on:
            hint_two(&state.hints, STEP_PEEL, state.checker_names[vertex])
        return
    if state.hints.on:
        hint_two(&state.hints, STEP_BRANCH, state.checker_names[vertex])
        hint_focus(state, state.checker_names, row, count)
    state.clique[0] = vertex
    state.first_weight = 1.0 / state.graph.matrix.size
    cdef int64_t* out
    if state.spawning.on and should_spawn(state, state.graph.matrix.size, count, 1):
        out = begin_subproblem(
            state, &state.spawning.spawned, NODE, bound, state.first_weight, 1, count, 0)
        if out:
            for i in range(count):
                out[i] = row[i]
        count_spawn(state, count, state.first_weight)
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
        check(0 <= state.scratch.members[i] < state.graph.matrix.size, "a vertex exists")
    for i in range(1, count):
        ascending &= state.scratch.members[i - 1] < state.scratch.members[i]
    cdef const Matrix* whole = &state.graph.matrix
    if whole.rows and ascending and words_for(count) == whole.words:
        frame.level = Level(whole[0], state.graph.names, 0)  # A copy would be no narrower.
        memcpy(state.scratch.order, state.scratch.members, count * sizeof(int32_t))
    elif level_from_names(state, frame, count):
        for i in range(count):
            state.scratch.order[i] = i
    else:
        return False
    frame.cursor = frame.count = 0
    frame.weighed, frame.trial = False, NULL
    frame.bound = bound
    frame.clique_size = frame.value = clique_size
    if state.weights:
        frame.value = 0
        for i in range(clique_size):
            frame.value += state.weights[state.clique[i]]
    return prepare_frame(state, frame, count, frame.level.matrix.words)


cdef void enter_first_frame(State* state, int size) noexcept nogil:
    state.frames.size = size
    dispatch(ENTER, state, state.frames, load_shared(state.incumbents.current))
    state.depth = state.frames.count > 0
    if state.hints.on:
        settle(state, state.frames)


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
    state.first_weight = weight_of(entry)
    state.queue.weight = state.queue.weight - state.first_weight if state.queue.count else 0
    state.weight_taken += state.first_weight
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
