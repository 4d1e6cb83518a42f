# Colour greedily, one class at a time.

cdef enum:
    LANE_COLOURS = 16
    WAYS = 3  # Where there are no lanes, so many classes are built in turn.


cdef inline void take_colour_class(
    Width* width, const word* rows, int words, word* uncoloured, word* allowed, word* members,
    int stride,
) noexcept nogil:
    """Move a maximal independent set, taken in index order, out of `uncoloured`.

    Word w of it goes to members[w * stride]. `allowed` is scratch.
    """
    cdef int w, later
    cdef word rest, taken
    cdef const word* row
    words = fixed_words(width, words)
    copy_bits(allowed, uncoloured, words)
    for w in range(words):
        rest = allowed[w]
        taken = 0
        while rest:
            row = rows + (<size_t>64 * w + <unsigned>lowest(rest)) * words
            taken |= rest & -rest
            rest &= (rest - 1) & ~row[w]
            if Width is Eight or Width is Sixteen:  # Whole vectors beat a ragged tail.
                subtract(allowed, row, words)
            else:
                for later in range(w + 1, words):
                    allowed[later] &= ~row[later]
        uncoloured[w] ^= taken
        members[w * stride] = taken


cdef inline void take_classes_in_turn(
    const word* rows, int words, word* uncoloured, word* members, int ways
) noexcept nogil:
    """Build several at once, each taking a vertex in turn. They are as good as those made one after
    another, but their chains of lookups overlap, and they share one mispredicted end."""
    cdef word allowed[WAYS][WIDEST]
    cdef word rest[WAYS]
    cdef word taken[WAYS]
    cdef int w, later, way
    cdef word last, left, claimed, chosen, live
    cdef const word* row
    for way in range(ways):
        copy_bits(allowed[way], uncoloured, words)
    for w in range(words):
        left = 0
        for way in range(ways):
            rest[way], taken[way] = allowed[way][w], 0
            left |= rest[way]
        last = bit(highest(left | 1))  # A class that has ended reads this vertex's row, in vain.
        while left:
            claimed = left = 0
            for way in range(ways):
                rest[way] &= ~claimed
                chosen, live = rest[way] & -rest[way], -<word>(rest[way] != 0)
                row = rows + (<size_t>64 * w + <unsigned>lowest(rest[way] | last)) * words
                claimed |= chosen
                taken[way] |= chosen
                rest[way] &= ~row[w]
                for later in range(w + 1, words):
                    allowed[way][later] &= ~(row[later] & live)
            for way in range(ways):
                rest[way] &= ~claimed
                left |= rest[way]
        for way in range(ways):
            uncoloured[w] ^= taken[way]
            members[w * MAX_CLASSES + way] = taken[way]


cdef inline bint take_colour_classes(
    Width* width, State* state, const word* rows, int words, word* uncoloured, word* allowed,
    int count, bint in_turn,
) noexcept nogil:
    """Build `count` scratch classes, and tell whether a vertex is left over.

    Taking turns suits only a degeneracy order: it would tear apart the classes of a partition.
    """
    cdef int done = 0, step
    cdef word* members
    words = fixed_words(width, words)
    while done < count:
        members, step = state.scratch.classes + done, count - done
        if Width is General or Width is Sixteen or not (HAS_LANES or in_turn and step > 1):
            take_colour_class(width, rows, words, uncoloured, allowed, members, MAX_CLASSES)
            step = 1
        elif HAS_LANES:
            step = min(step, LANE_COLOURS)
            colour_in_lanes(rows, words, uncoloured, step, members)
        elif step >= WAYS:
            take_classes_in_turn(rows, words, uncoloured, members, WAYS)
            step = WAYS
        else:
            take_classes_in_turn(rows, words, uncoloured, members, WAYS - 1)
            step = WAYS - 1
        if is_empty(uncoloured, words):
            return False
        done += step
    return True


cdef int count_colours(State* state, const Matrix* matrix, const word* vertices) noexcept nogil:
    cdef int words = matrix.words, colours = 0
    cdef word* uncoloured = state.scratch.remaining
    copy_bits(uncoloured, vertices, words)
    while not is_empty(uncoloured, words):
        take_colour_class(
            <General*>NULL, matrix.rows, words, uncoloured, state.scratch.allowed,
            state.scratch.one_class, 1)
        colours += 1
    return colours
