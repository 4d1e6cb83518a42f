# The search loop takes a branch, opens its node, and pushes it if it has branches of its own.

cdef void list_clique(State* state, Frame* frame) noexcept nogil:
    cdef Listing* listing = &state.listing
    if state.rule == PIVOT and not is_empty(frame.universe, frame.level.matrix.words):
        return
    listing.counts[state.incumbents.slot] += 1
    if not listing.keep_cliques:
        return
    if not append_clique(&listing.cliques, state.clique, frame.clique_size):
        fail(state)
    state.slice.paused |= listing.cliques.length >= CLIQUE_BATCH


cdef inline bint is_leaf(State* state, Frame* frame, int64_t incumbent) noexcept nogil:
    """Report the node's own clique if it is wanted. Tell whether nothing is left below it."""
    if state.listing.on:
        if frame.value > incumbent and frame.clique_size <= state.listing.max_size:
            list_clique(state, frame)
        return frame.size == 0 or frame.clique_size >= state.listing.max_size
    if state.rule == SUBSETS:
        if frame.value < frame.bound:
            return frame.size == 0
        if not subset_is_clique(state, frame.clique_size):
            return True
    elif frame.size:
        return False
    if frame.value > incumbent:
        check(not state.graph.matrix.rows or subset_is_clique(state, frame.clique_size),
              "what was found is a clique")
        state.slice.found_size = frame.clique_size
        state.slice.found_value = frame.value
        state.slice.paused = True
    return True


cdef inline void open_node(
    Width* width, State* state, Frame* frame, int64_t need, bint may_re_encode
) noexcept nogil:
    """Give the frame its branches, by the search's rule."""
    cdef Verdict verdict = OPENED
    cdef int words = fixed_words(width, frame.level.matrix.words)
    cdef int few = <int>min(need, INT32_MAX) if need > 0 else 0
    if state.rule == PROPAGATION:
        if words <= SHORT_WORDS and has_short_classes(frame, few) and not state.hints.on:
            verdict = open_by_relaxation(width, state, frame, few, may_re_encode)
        else:
            verdict = open_by_propagation(width, state, frame, few, may_re_encode)
    elif state.rule == DOLL:
        if state.weights:
            open_by_weighted_dolls(width, state, frame, need)
        else:
            open_by_dolls(width, state, frame, few)
    elif state.rule == BBMC:
        open_by_colouring(width, state, frame, few)
    elif state.rule == WEIGHT_SPLITTING:
        verdict = open_by_weight_splitting(width, state, frame, need, may_re_encode)
        few = 0  # One neighbour may be heavy enough, so a re-sort drops no vertex.
    elif state.rule == PIVOT:
        open_by_pivot(width, state, frame, need)
    elif state.rule == SUBSETS:
        open_subsets(state, frame)
    elif state.rule == GREEDY or state.rule == FIRST_DESCENT:
        open_greedily(state, frame)
    else:
        open_by_one_bound(state, frame, few)

    if verdict == OPENED:
        if Width is not One:
            if may_re_encode and frame.count >= NARROW_OPENED_AT and fits_fewer_words(frame):
                narrow_opened(width, state, frame)
    elif resort(width, state, frame, few) if verdict == RESORT else narrow(width, state, frame):
        reopen(state, frame, need, verdict == NARROW)


cdef void narrow_opened(Width* width, State* state, Frame* frame) noexcept nogil:
    """Re-encode a frame that already has its branches."""
    cdef int words = fixed_words(width, frame.level.matrix.words), i
    if state.rule == PIVOT and words_for(count_bits(frame.universe, words)) >= words:
        return
    cdef bint joining = not contains(frame.pool, frame.branches[0].vertex)
    if joining:
        for i in range(frame.count):
            toggle(frame.pool, frame.branches[i].vertex)
    if not narrow(width, state, frame):
        return
    for i in range(frame.level.matrix.size):
        state.scratch.order[state.scratch.members[i]] = i
    for i in range(frame.count):
        frame.branches[i].vertex = state.scratch.order[frame.branches[i].vertex]
        if joining:
            toggle(frame.pool, frame.branches[i].vertex)


cdef void open_outlined(
    Width* width, State* state, Frame* frame, int64_t need, bint may_re_encode
) noexcept nogil:
    open_node(width, state, frame, need, may_re_encode)


cdef inline void enter(Width* width, State* state, Frame* frame, int64_t incumbent) noexcept nogil:
    """Visit the node whose level, pool, size, clique and bound are in `frame`."""
    check(frame.size == count_bits(frame.pool, frame.level.matrix.words), "size counts the pool")
    check(frame.level.matrix.size <= state.scratch.size, "the scratch space fits the level")
    frame.cursor = frame.count = 0
    frame.weighed, frame.trial = False, NULL
    state.slice.until_clock -= frame.size + 4
    if state.rule == PROPAGATION:
        if frame.value + frame.size <= incumbent:
            return
        if state.reduce:
            take_safe_vertices(width, state, frame)
    state.nodes += frame.size > 0 or state.rule != BBMC
    if not is_leaf(state, frame, incumbent):
        open_outlined(width, state, frame, incumbent - frame.value, True)
        if frame.trial and not frame.count:
            end_trial(state, frame)


cdef bint divert(State* state, Frame* frame, int vertex, int64_t incumbent) noexcept nogil:
    """Enter the frame's child for a proof, or hand it out. Tell whether either was done."""
    cdef Frame* child = frame + 1
    if state.hints.on:
        hint_two(&state.hints, STEP_BRANCH, vertex)
        dispatch(ENTER, state, child, incumbent)
        settle(state, child)
    elif spawns_child(state, frame, child):
        spawn(state, child)
    else:
        return False
    return True


cdef void advance(Width* width, State* state, Frame* frame) noexcept nogil:
    """Take the top frame's branches until one is pushed, the frame ends, or it is time to pause."""
    cdef int words = fixed_words(width, frame.level.matrix.words), vertex, name
    cdef Frame* child = frame + 1
    cdef const word* row
    cdef int64_t incumbent, bound
    check(child < state.frames + state.frame_count, "the stack is deep enough")
    if not prepare_frame(state, child, frame.size, words):
        return
    while frame.cursor < frame.count:
        vertex = frame.branches[frame.cursor].vertex
        bound = frame.branches[frame.cursor].bound
        frame.cursor += 1
        incumbent = load_shared(state.incumbents.current)
        if bound <= incumbent:
            toggle(frame.pool, vertex)
            continue
        row = frame.level.matrix.rows + <size_t>vertex * words
        intersect(child.pool, frame.pool, row, words)
        toggle(frame.pool, vertex)
        if state.rule == PIVOT:
            intersect(child.universe, frame.universe, row, words)
        elif state.rule == SUBSETS:
            copy_bits(child.pool, frame.pool, words)
        name = frame.level.names[vertex]
        state.clique[frame.clique_size] = name
        child.level = frame.level
        child.size = count_bits(child.pool, words)
        child.clique_size = frame.clique_size + 1
        child.value = frame.value + (state.weights[name] if state.weights else 1)
        child.bound = bound
        if not (state.diverts and divert(state, frame, vertex, incumbent)):
            enter(width, state, child, incumbent)
        if child.count:
            state.depth += 1
            return
        if must_look_up(state):
            return
    state.depth -= 1
    if frame.trial:
        end_trial(state, frame)
    if state.hints.on:
        hint(&state.hints, STEP_CLOSE)


cdef inline bint must_look_up(State* state) noexcept nogil:
    cdef bint enough_nodes = state.nodes >= state.slice.node_limit
    return state.slice.paused | (state.slice.until_clock < 0) | enough_nodes


cdef enum Action:
    ADVANCE
    ENTER
    REOPEN
    REOPEN_UNSORTED  # The node may yet get an order of its own.


cdef inline void act(
    Width* width, Action action, State* state, Frame* frame, int64_t number
) noexcept nogil:
    if action == ADVANCE:
        advance(width, state, frame)
    elif action == ENTER:
        enter(width, state, frame, number)
    else:
        open_outlined(width, state, frame, number, action == REOPEN_UNSORTED)


cdef inline void dispatch(Action action, State* state, Frame* frame, int64_t number) noexcept nogil:
    """Turn the frame's width into a type. No other place does."""
    cdef int words = frame.level.matrix.words
    if words == 1:
        act(<One*>NULL, action, state, frame, number)
    elif words == 2:
        act(<Two*>NULL, action, state, frame, number)
    elif words == 3:
        act(<Three*>NULL, action, state, frame, number)
    elif words == 4:
        act(<Four*>NULL, action, state, frame, number)
    elif words == 8:
        act(<Eight*>NULL, action, state, frame, number)
    elif words == 16:
        act(<Sixteen*>NULL, action, state, frame, number)
    else:
        act(<General*>NULL, action, state, frame, number)


cdef void reopen(State* state, Frame* frame, int64_t need, bint unsorted) noexcept nogil:
    dispatch(REOPEN_UNSORTED if unsorted else REOPEN, state, frame, need)


cdef inline void wind_clock(State* state) noexcept nogil:
    state.slice.work_at_clock = work_done(state) + WORK_BETWEEN_CLOCKS
    state.slice.until_clock = WORK_BETWEEN_CLOCKS


cdef void run_stack(State* state, double deadline) noexcept nogil:
    """Search until the work, the nodes or the time run out, or there is something to report."""
    cdef Frame* top
    state.slice.paused = state.slice.out_of_memory
    wind_clock(state)
    while not state.slice.paused and state.nodes < state.slice.node_limit:
        if state.slice.until_clock < 0:
            if clock() >= deadline:
                return
            wind_clock(state)
        if state.depth:
            top = state.frames + state.depth - 1
            if not (state.spawning.unbounded and spawn_run(state, top)):
                dispatch(ADVANCE, state, top, 0)
        elif state.roots.next < state.roots.end:
            take_root(state)
        elif state.queue.count:
            load_next(state)
        else:
            return
