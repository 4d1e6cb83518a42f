# These are the rules of the published algorithms. Their branches all start in the pool.

cdef inline void forget_inherited_bound(Frame* frame) noexcept nogil:
    """As published, a node is cut by its own bound only, though its parent's may be lower."""
    if frame.clique_size:
        frame.bound = INT32_MAX


cdef inline void open_by_colouring(
    Width* width, State* state, Frame* frame, int need
) noexcept nogil:
    """McCreesh's bmcsa colours everything, and branches from the last colour down."""
    cdef word uncoloured_local[WIDEST]
    cdef word allowed_local[WIDEST]
    cdef word members_local[WIDEST]
    cdef int words = fixed_words(width, frame.level.matrix.words), colour = 0, w
    cdef word* uncoloured = local_or_heap(width, uncoloured_local, state.scratch.remaining)
    cdef word* allowed = local_or_heap(width, allowed_local, state.scratch.allowed)
    cdef word* members = local_or_heap(width, members_local, state.scratch.one_class)
    cdef word rest
    forget_inherited_bound(frame)
    copy_bits(uncoloured, frame.pool, words)
    while not is_empty(uncoloured, words):
        colour += 1
        take_colour_class(width, frame.level.matrix.rows, words, uncoloured, allowed, members, 1)
        if colour <= need:
            continue
        for w in range(words):
            rest = members[w]
            while rest:
                add_branch(frame, 64 * w + lowest(rest), frame.value + colour)
                rest &= rest - 1
    reverse_branches(frame)


cdef inline void open_by_dolls(Width* width, State* state, Frame* frame, int need) noexcept nogil:
    """In Ostergard's search, incumbents[v] bounds every clique whose last vertex is v.

    Within a colour class those bounds are not monotone, so a failing vertex is only skipped. The
    loop ends when ceilings[v], the best bound up to v, fails. Like Cliquer, it makes no node of a
    branch with too few candidates.
    """
    cdef word rest_local[WIDEST]
    cdef int words = fixed_words(width, frame.level.matrix.words), left = frame.size
    cdef word* rest = local_or_heap(width, rest_local, state.scratch.remaining)
    cdef const word* rows = frame.level.matrix.rows
    cdef const int32_t* names = frame.level.names
    cdef Branch* branches = frame.branches
    cdef int w, vertex, name, count = 0, live = 0
    cdef int64_t reach
    copy_bits(rest, frame.pool, words)
    for w in range(words - 1, -1, -1):
        while rest[w]:
            vertex = 64 * w + highest(rest[w])
            name = names[vertex]
            if min(left - count, state.incumbents.ceilings[name]) <= need:
                frame.count = live
                return
            rest[w] ^= bit(vertex)
            reach = 1 + count_common(rest, rows + <size_t>vertex * words, w + 1)
            reach = min(reach, state.incumbents.values[name])
            branches[count].vertex = vertex
            branches[count].bound = min(frame.value + reach, frame.bound)
            count += 1
            live = count if reach > need else live
    frame.count = live


cdef inline void open_by_weighted_dolls(
    Width* width, State* state, Frame* frame, int64_t need
) noexcept nogil:
    """With weights, the candidates up to v are worth at most ceilings[v], and their sum."""
    cdef int words = fixed_words(width, frame.level.matrix.words), w, name
    cdef const int64_t* weights = state.weights
    cdef const int32_t* names = frame.level.names
    cdef Branch* branches = frame.branches
    cdef int64_t total = 0, reach
    cdef int count = 0
    cdef word rest
    for w in range(words):
        rest = frame.pool[w]
        while rest:
            name = names[64 * w + lowest(rest)]
            total += weights[name]
            reach = min(total, state.incumbents.ceilings[name])
            branches[count].vertex = 64 * w + lowest(rest)  # A branch here would mispredict.
            branches[count].bound = min(frame.value + reach, frame.bound)
            count += reach > need
            rest &= rest - 1
    frame.count = count
    reverse_branches(frame)


cdef void update_ceilings(State* state) noexcept nogil:
    """The vertices before a doll's own are finished, so their bounds no longer change."""
    cdef int64_t ceiling = 0
    cdef int vertex
    if state.incumbents.ceilings_slot == state.incumbents.slot:
        return
    state.incumbents.ceilings_slot = state.incumbents.slot
    for vertex in range(state.incumbents.slot):
        ceiling = max(ceiling, load_shared(state.incumbents.values + vertex))
        state.incumbents.ceilings[vertex] = ceiling


cdef int count_sampled_colours(State* state, Frame* frame, int count) noexcept nogil:
    """Count the colours of the whole graph's one colouring among state.scratch.members."""
    cdef int i, colour, colours = 0
    for i in range(count):
        colour = state.colours[frame.level.names[state.scratch.members[i]]]
        colours += 1 - state.graph.positions[colour]
        state.graph.positions[colour] = 1
    for i in range(count):
        colour = state.colours[frame.level.names[state.scratch.members[i]]]
        state.graph.positions[colour] = 0
    return colours


cdef void open_by_one_bound(State* state, Frame* frame, int need) noexcept nogil:
    """Kreher and Stinson's MaxClique2 bounds the node once, then takes each candidate in order."""
    cdef int i, count = list_members(frame.pool, frame.level.matrix.words, state.scratch.members)
    cdef int reach = count
    forget_inherited_bound(frame)
    if state.rule == GREEDY_BOUND:
        reach = count_colours(state, &frame.level.matrix, frame.pool)
    elif state.rule == SAMPLING_BOUND:
        reach = count_sampled_colours(state, frame, count)
    if reach > need:
        for i in range(count):
            add_branch(frame, state.scratch.members[i], frame.value + reach)


cdef inline int choose_pivot(
    Width* width, State* state, Frame* frame, const word* among
) noexcept nogil:
    """Choose the vertex with the most neighbours in the pool."""
    cdef int words = fixed_words(width, frame.level.matrix.words)
    cdef int i, covered, pivot = 0, most = -1
    for i in range(list_members(among, words, state.scratch.members)):
        covered = count_common(
            frame.pool, frame.level.matrix.rows + <size_t>state.scratch.members[i] * words, words)
        if covered > most:
            pivot, most = state.scratch.members[i], covered
    return pivot


cdef void open_by_pivot(Width* width, State* state, Frame* frame, int64_t need) noexcept nogil:
    """Bron and Kerbosch use that every maximal clique has the pivot or a non-neighbour of it."""
    cdef int words = fixed_words(width, frame.level.matrix.words), i
    cdef int64_t bound = frame.bound  # As published, it visits every maximal clique.
    cdef DualClasses classes
    if state.weights and need > 0:
        split_weights(width, state, frame, &classes, need)
        if is_empty(state.scratch.remaining, words):
            return
    elif state.listing.on and need > 0:
        bound = frame.value + count_colours(state, &frame.level.matrix, frame.pool)
        if bound <= frame.value + need:
            return
    cdef int pivot = choose_pivot(width, state, frame, frame.universe)
    cdef word* others = state.scratch.remaining
    copy_bits(others, frame.pool, words)
    subtract(others, row_of(&frame.level.matrix, pivot), words)
    if contains(others, pivot):
        toggle(others, pivot)
        add_branch(frame, pivot, bound)
    for i in range(list_members(others, words, state.scratch.members)):
        add_branch(frame, state.scratch.members[i], bound)


cdef void open_subsets(State* state, Frame* frame) noexcept nogil:
    """Extend towards a subset of exactly frame.bound vertices, adjacent or not."""
    cdef int i, count = list_members(frame.pool, frame.level.matrix.words, state.scratch.members)
    for i in range(count - (frame.bound - frame.value) + 1):
        add_branch(frame, state.scratch.members[i], frame.bound)


cdef bint subset_is_clique(State* state, int size) noexcept nogil:
    cdef int i, j
    for i in range(1, size):
        for j in range(i):
            if not contains(row_of(&state.graph.matrix, state.clique[i]), state.clique[j]):
                return False
    return True


cdef void open_greedily(State* state, Frame* frame) noexcept nogil:
    """Descend once from every start, or make only Bron and Kerbosch's first descent."""
    cdef int vertex
    if state.rule == FIRST_DESCENT:
        vertex = choose_pivot(<General*>NULL, state, frame, frame.pool)
    elif frame.clique_size == 0:
        branch_on_all(state, frame)
        return
    else:
        vertex = first_member(frame.pool, frame.level.matrix.words)
    add_branch(frame, vertex, frame.value + frame.size)
