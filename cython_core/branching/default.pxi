# The default branching rule colours only what prunes, then argues the other vertices away.

cdef enum Verdict:
    OPENED  # The frame has its branches, perhaps none.
    NARROW  # The node is to be re-encoded, and opened again.
    RESORT


cdef inline bint fits_fewer_words(Frame* frame) noexcept nogil:
    """It must save a quarter, so that the copies along a deep path add up to little."""
    return 4 * words_for(frame.size) <= 3 * frame.level.matrix.words


cdef inline bint may_resort(State* state, Frame* frame) noexcept nogil:
    """The root is sorted already, unless it is a piece of a proof. Below it a level must shrink
    first, for the same reason."""
    if not state.resort or not (frame.clique_size or state.hints.on):
        return False
    cdef bint owns_level = frame == state.frames or frame.size == frame.level.matrix.size
    return owns_level or frame.size <= frame.level.matrix.size * 15 // 16


cdef void take_safe_vertices(Width* width, State* state, Frame* frame) noexcept nogil:
    """Add to the clique each candidate whose one or two non-neighbours exclude each other.

    A clique holds at most one of the three, and that one can be swapped for the candidate.
    """
    cdef int words = fixed_words(width, frame.level.matrix.words), w, u, vertex, rivals
    cdef word* others = state.scratch.remaining
    cdef const word* row
    cdef word rest
    cdef bint changed = True
    while changed:
        changed = False
        for w in range(words):
            rest = frame.pool[w]
            while rest:
                vertex = 64 * w + lowest(rest)
                rest &= rest - 1
                row = frame.level.matrix.rows + <size_t>vertex * words
                rivals = frame.size - 1 - count_common(frame.pool, row, words)
                if rivals > 2:
                    continue
                if rivals == 2:
                    for u in range(words):
                        others[u] = frame.pool[u] & ~row[u]
                    toggle(others, vertex)
                    if count_common(
                        others, row_of(&frame.level.matrix, first_member(others, words)), words
                    ):
                        continue
                if state.hints.on:
                    hint_safe_vertex(state, frame, vertex, rivals)
                intersect(frame.pool, frame.pool, row, words)
                rest &= row[w]
                state.clique[frame.clique_size] = frame.level.names[vertex]
                frame.clique_size += 1
                frame.value += 1
                frame.size -= rivals + 1
                changed |= rivals > 0


cdef void branch_on_all(State* state, Frame* frame) noexcept nogil:
    """Branch on every candidate in index order, against the later ones."""
    cdef int i, count = list_members(frame.pool, frame.level.matrix.words, state.scratch.members)
    for i in range(count):
        add_branch(frame, state.scratch.members[i], frame.value + count - i)


cdef inline int branch_on_smallest_class(
    State* state, Frame* frame, int words, int class_count, int64_t bound
) noexcept nogil:
    """When a better clique must meet every class, any one class will do as the branches. Return
    the class, or -1 if none is smaller than the branches are."""
    cdef int k, size, best = -1, best_size = frame.count, w
    cdef word members
    for k in range(class_count):
        size = 0
        for w in range(words):
            size += popcount(state.scratch.classes[MAX_CLASSES * w + k])
        if size < best_size:
            best, best_size = k, size
    if best < 0:
        return best
    for k in range(frame.count):
        toggle(frame.pool, frame.branches[k].vertex)
    frame.count = 0
    for w in range(words):
        members = state.scratch.classes[MAX_CLASSES * w + best]
        frame.pool[w] ^= members
        while members:
            add_branch(frame, 64 * w + lowest(members), bound)
            members &= members - 1
    return best


cdef inline Verdict open_by_propagation(
    Width* width, State* state, Frame* frame, int need, bint may_re_encode
) noexcept nogil:
    """Branch so that the pool alone holds no clique of more than `need` vertices."""
    cdef word leftover_local[WIDEST]
    cdef word allowed_local[WIDEST]
    cdef int words = fixed_words(width, frame.level.matrix.words)
    cdef const word* rows = frame.level.matrix.rows
    cdef word* leftover = local_or_heap(width, leftover_local, state.scratch.remaining)
    cdef word* allowed = local_or_heap(width, allowed_local, state.scratch.allowed)
    cdef int class_count = min(need, MAX_CLASSES), untracked = 0, w, later, vertex, left
    if need <= 0:
        branch_on_all(state, frame)
        return OPENED

    if Width is not One:
        if may_re_encode and frame.size >= NARROW_FIRST_AT * <int64_t>need:
            if fits_fewer_words(frame):
                return NARROW
    copy_bits(leftover, frame.pool, words)
    if not take_colour_classes(
        width, state, rows, words, leftover, allowed, class_count, state.resort
    ):
        if state.hints.on:
            hint_colouring(state, &frame.level.matrix, frame.pool, need)
            hint(&state.hints, ITEM_END)
        return OPENED
    while need > untracked + MAX_CLASSES and not is_empty(leftover, words):
        take_colour_class(width, rows, words, leftover, allowed, state.scratch.one_class, 1)
        untracked += 1
    left = count_bits(leftover, words)
    if may_slice(state, frame, left, need):
        copy_bits(state.scratch.remaining, leftover, words)
        if try_slices(width, state, frame, state.scratch.remaining, left, need, not may_re_encode):
            return OPENED
    if may_re_encode:
        if left >= RESORT_AT and need >= RESORT_NEED and may_resort(state, frame):
            return RESORT
        if Width is not One:
            if left >= NARROW_AT and fits_fewer_words(frame):
                return NARROW

    # Vertices of one independent group may spend the same classes: a clique has one of them.
    cdef word open_classes = first_bits(class_count), spent, used, rest
    cdef const word* row
    cdef int failures = 0, probes = 0 if state.resort else FAILED_LITERAL_PROBES
    cdef int64_t cutoff = frame.value + need
    cdef bint tight = is_independent(rows, words, leftover), proving = state.hints.on
    cdef size_t cover = 0
    state.slice.until_clock -= left * need
    if proving:
        cover = hint_colouring(state, &frame.level.matrix, frame.pool, need)
        probes = PROOF_PROBES if has_short_classes(frame, need) else probes
    while not is_empty(leftover, words):
        copy_bits(allowed, leftover, words)
        spent = 0
        for w in range(words):
            rest = allowed[w]
            while rest:
                vertex = 64 * w + lowest(rest)
                rest &= rest - 1
                leftover[w] ^= bit(vertex)
                used = refute(width, state, rows, words, class_count, open_classes, vertex, probes)
                # In a tight node a refuted vertex is in no better clique, but a proof keeps it.
                if not used or (tight and not proving):
                    frame.pool[w] ^= bit(vertex)
                if not used:
                    failures += 1
                    add_branch(frame, vertex, cutoff + (1 if tight else failures))
                    continue
                if proving:
                    hint_vertex(state, vertex, not spent)
                    hint_core(state, &frame.level.matrix, vertex, used, 1, NULL)
                spent |= used
                row = rows + <size_t>vertex * words
                rest &= ~row[w]
                for later in range(w + 1, words):
                    allowed[later] &= ~row[later]
        open_classes &= ~spent
    if tight and frame.count > 1:
        w = branch_on_smallest_class(state, frame, words, class_count, cutoff + 1)
        if proving and w >= 0:
            replace_class_by_leftovers(state, frame, cover, w)
    if proving:
        hint(&state.hints, ITEM_END)
    return OPENED


cdef inline bint is_independent(const word* rows, int words, const word* vertices) noexcept nogil:
    cdef int w, u
    cdef word rest, common
    cdef const word* row
    for w in range(words):
        rest = vertices[w]
        while rest:
            row = rows + (<size_t>64 * w + lowest(rest)) * words
            rest &= rest - 1
            common = 0
            for u in range(w, words):
                common |= row[u] & vertices[u]
            if common:
                return False
    return True
