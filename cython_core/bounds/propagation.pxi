# Unit propagation and failed literals argue over the colour classes.
#
# A clique takes at most one vertex of each class. If no clique through v can take one from each
# of some classes, v and those classes together are worth no more than the classes alone. So v
# needs no branch, and those classes are spent.
#
# The trail records each inference: the vertices it killed, the vertices whose earlier death it
# rests on, and the classes it used. A conflict walks it backwards to spend only what mattered.

cdef inline int first_alive(const word* members, const word* alive, int words) noexcept nogil:
    """Return the lowest living vertex of a class that has one."""
    cdef int w, vertex = 0
    cdef word left
    for w in range(words - 1, -1, -1):
        left = members[MAX_CLASSES * w] & alive[w]
        vertex = 64 * w + lowest(left | bit(63)) if left else vertex
    return vertex


cdef inline int force_unit(
    Width* width, State* state, const word* rows, int words, int unit, word* alive,
    int* trail_length,
) noexcept nogil:
    """Take the last living vertex of a class, and return it."""
    words = fixed_words(width, words)
    cdef const word* members = state.scratch.classes + unit
    cdef int w, vertex = first_alive(members, alive, words)
    cdef const word* row = rows + <size_t>vertex * words
    check(trail_length[0] < MAX_TRAIL, "the trail has room")
    for w in range(words):
        state.scratch.trail_killed[trail_length[0] * words + w] = alive[w] & ~row[w]
        state.scratch.trail_support[trail_length[0] * words + w] = members[MAX_CLASSES * w]
        alive[w] &= row[w]
    state.scratch.trail_classes[trail_length[0]] = bit(unit)
    trail_length[0] += 1
    return vertex


cdef inline int propagate(
    Width* width, State* state, const word* rows, int words, int class_count, word* open_classes,
    word* alive, int* trail_length,
) noexcept nogil:
    """Force the last vertex of each open class. Return a class that died, or -1."""
    cdef word empty, units
    words = fixed_words(width, words)
    while True:
        scan_classes(
            state.scratch.classes, class_count, open_classes[0], alive, words, &empty, &units)
        if empty:
            return lowest(empty)
        if not units:
            return -1
        open_classes[0] ^= units & -units
        force_unit(width, state, rows, words, lowest(units), alive, trail_length)


cdef inline word explain(
    Width* width, State* state, int words, int dead_class, int first, int last, word* support
) noexcept nogil:
    """Return the classes behind a conflict, among the trail's entries `first` to `last` - 1."""
    cdef word used = bit(dead_class), hit
    cdef int entry, w
    words = fixed_words(width, words)
    for w in range(words):
        support[w] = state.scratch.classes[MAX_CLASSES * w + dead_class]
    for entry in range(last - 1, first - 1, -1):
        hit = 0
        for w in range(words):
            hit |= state.scratch.trail_killed[entry * words + w] & support[w]
        hit = -<word>(hit != 0)
        used |= state.scratch.trail_classes[entry] & hit
        for w in range(words):
            support[w] |= state.scratch.trail_support[entry * words + w] & hit
    return used


cdef inline bint kill_failed_literal(
    Width* width, State* state, const word* rows, int words, int class_count, word open_classes,
    word* alive, int* trail_length, int colour,
) noexcept nogil:
    """Try both living vertices of a class; kill the first that propagates to a conflict."""
    cdef word trial_local[WIDEST]
    cdef word support_local[WIDEST]
    words = fixed_words(width, words)
    cdef word* trial = local_or_heap(width, trial_local, state.scratch.trial)
    cdef word* support = local_or_heap(width, support_local, state.scratch.support)
    cdef int entry = trail_length[0], vertex = -1, length, dead, w, _attempt
    cdef word still_open, used
    for _attempt in range(2):
        for w in range(words):
            trial[w] = alive[w] & ~(bit(vertex) if vertex >> 6 == w else 0)
        vertex = first_alive(state.scratch.classes + colour, trial, words)
        intersect(trial, alive, rows + <size_t>vertex * words, words)
        still_open = open_classes ^ bit(colour)
        length = entry
        dead = propagate(width, state, rows, words, class_count, &still_open, trial, &length)
        if dead < 0:
            continue
        check(entry < MAX_TRAIL, "the trail has room")
        used = explain(width, state, words, dead, entry, length, support)
        for w in range(words):
            state.scratch.trail_killed[entry * words + w] = bit(vertex) if vertex >> 6 == w else 0
            state.scratch.trail_support[entry * words + w] = support[w]
            alive[w] &= ~state.scratch.trail_killed[entry * words + w]
        state.scratch.trail_classes[entry] = used
        trail_length[0] += 1
        return True
    return False


cdef inline word refute(
    Width* width, State* state, const word* rows, int words, int class_count, word open_classes,
    int vertex, int probes,
) noexcept nogil:
    """Return classes that no clique through `vertex` meets all of, or 0 if none were found."""
    cdef word alive_local[WIDEST]
    words = fixed_words(width, words)
    cdef word* alive = local_or_heap(width, alive_local, state.scratch.alive)
    cdef int length = 0, dead, colour
    cdef word pairs, tried = 0
    if not open_classes:
        return 0
    copy_bits(alive, rows + <size_t>vertex * words, words)
    while True:
        dead = propagate(width, state, rows, words, class_count, &open_classes, alive, &length)
        if dead >= 0:
            return explain(width, state, words, dead, 0, length, alive)
        if probes == 0:
            return 0
        pairs = pair_classes(
            state.scratch.classes, class_count, open_classes & ~tried, alive, words)
        while True:
            if not pairs or probes == 0:
                return 0
            probes -= 1
            colour = lowest(pairs)
            pairs ^= bit(colour)
            tried |= bit(colour)
            if kill_failed_literal(
                width, state, rows, words, class_count, open_classes, alive, &length, colour
            ):
                break
