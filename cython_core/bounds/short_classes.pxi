# The colour classes of a dense node are lists: each has a lane of up to 8 literals.
#
# A literal is a vertex, or a relaxation. Suppose that no clique meets all of some classes and a
# new, independent group of vertices. Then the group becomes a class too, and each of these classes
# gets a relaxation: a literal that excludes only the group's other relaxations. Every clique can
# take one, so cliques and classes have both grown by one, and a better clique must still meet
# every class. Unlike a class that is spent, a relaxed one serves again.
#
# Forgetting a class only weakens that demand. So one that outgrows its lane is dropped.

cdef inline int add_literal(ShortClasses* classes, int colour, int literal) noexcept nogil:
    """Return its bit in the lane."""
    cdef int place = popcount(classes.members.of[colour])
    check(place < LANE_LITERALS, "the lane has room")
    classes.lanes.literals[place][colour] = literal
    index_literal(&classes.lanes, place, colour)
    classes.members.of[colour] |= 1 << place
    return 1 << place


cdef int longest_class(const ShortClasses* classes) noexcept nogil:
    """Choose the one to give up when all lanes are taken: short classes turn into units."""
    cdef int size = LANE_LITERALS - 1
    cdef word everything = first_bits(MAX_CLASSES)
    while size and with_at_most(&classes.members, size, everything) == everything:
        size -= 1
    return lowest(~with_at_most(&classes.members, size, everything))


cdef void take_short_classes(
    Width* width, ShortClasses* classes, const Matrix* matrix, word* leftover, int count
) noexcept nogil:
    """Move `count` greedy colour classes out of `leftover`."""
    cdef int words = min(fixed_words(width, matrix.words), <int>SHORT_WORDS)
    cdef const word* rows = matrix.rows
    check(words == matrix.words, "a row fits one vector")
    cdef word uncoloured[SHORT_WORDS]
    cdef word allowed[SHORT_WORDS]
    cdef int w, later
    cdef size_t colour, size, vertex, lanes = 0
    cdef word rest, dropped = 0
    cdef const word* row
    copy_bits(uncoloured, leftover, words)
    while count and not is_empty(uncoloured, words):
        count -= 1
        colour = lanes
        if lanes == MAX_CLASSES:
            colour = lowest(dropped) if dropped else longest_class(classes)
        size = 0
        copy_bits(allowed, uncoloured, words)
        for w in range(words):
            rest = allowed[w]
            while rest:
                vertex = 64 * w + <unsigned>lowest(rest)
                row = rows + vertex * words
                classes.lanes.literals[size % LANE_LITERALS][colour] = vertex
                size += 1
                uncoloured[w] ^= rest & -rest
                rest &= (rest - 1) & ~row[w]
                for later in range(w + 1, words):
                    allowed[later] &= ~row[later]
        classes.members.of[colour] = bit(size) - 1
        if lanes < MAX_CLASSES:
            lanes += size <= LANE_LITERALS
        else:
            dropped = <word>(size > LANE_LITERALS) << colour
    classes.open = first_bits(lanes) & ~dropped
    classes.group_count = 0
    copy_bits(leftover, uncoloured, words)


cdef void relax(ShortClasses* classes, word spent, const int32_t* group, int size) noexcept nogil:
    """Take in an independent group of vertices, each refuted by classes among `spent`."""
    cdef int colour, i, number = classes.group_count
    if number == MAX_GROUPS:
        classes.open &= ~spent
        return
    classes.group_count += 1
    if size < LANE_LITERALS:
        colour = lowest(~classes.open) if ~classes.open else longest_class(classes)
        classes.members.of[colour] = 0
        for i in range(number):
            classes.relaxations[i].of[colour] = 0
        for i in range(size):
            add_literal(classes, colour, group[i])
        classes.open |= bit(colour)
        spent |= bit(colour)
    cdef word roomy = with_at_most(&classes.members, LANE_LITERALS - 1, spent)
    classes.open ^= spent ^ roomy
    cdef Bytes* relaxations = &classes.relaxations[number]
    memset(relaxations, 0, sizeof(Bytes))
    while roomy:
        colour = lowest(roomy)
        roomy &= roomy - 1
        relaxations.of[colour] = add_literal(classes, colour, FIRST_RELAXATION + number)
