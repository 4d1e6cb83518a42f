# Unit propagation and failed literals argue over the short classes.
#
# The trail records each inference: the classes that it took a literal from, and the classes that
# it rests on. Wherever there is a choice, classes that the present group has spent come first, so
# that few new ones are relaxed.

cdef struct Trial:
    Bytes alive
    word open  # These classes are not met yet.
    int length  # The trail has so many entries.


cdef inline word prefer(word classes, word preferred) noexcept nogil:
    return classes & preferred if classes & preferred else classes


cdef inline word take_vertex(
    const ShortClasses* classes, const Matrix* matrix, Trial* trial, int vertex
) noexcept nogil:
    """Return the open classes that lose a literal."""
    cdef Bytes killed
    check(vertex < matrix.size, "a literal is a vertex of its level")
    missing_members(&classes.lanes, row_of(matrix, vertex), matrix.words, trial.open, &killed)
    return kill(&trial.alive, &killed, trial.open)


cdef inline word take_last_literal(
    const ShortClasses* classes, const Matrix* matrix, Trial* trial, int colour
) noexcept nogil:
    cdef int literal = classes.lanes.literals[highest(trial.alive.of[colour])][colour]
    trial.open ^= bit(colour)
    if literal < FIRST_RELAXATION:
        return take_vertex(classes, matrix, trial, literal)
    return kill(&trial.alive, &classes.relaxations[literal - FIRST_RELAXATION], trial.open)


cdef inline void record(ShortClasses* classes, Trial* trial, word hit, word reason) noexcept nogil:
    check(trial.length < MAX_TRAIL, "the trail has room")
    classes.trail_hits[trial.length] = hit
    classes.trail_reasons[trial.length] = reason
    trial.length += 1


cdef inline word find_conflict(
    ShortClasses* classes, const Matrix* matrix, Trial* trial, int first, word spent
) noexcept nogil:
    """Force units. Return the classes behind a conflict, back to the trail's entry `first`."""
    cdef word used, units
    cdef int colour, entry
    while True:
        used = with_at_most(&trial.alive, 0, trial.open)
        if used:
            break
        units = with_at_most(&trial.alive, 1, trial.open)
        if not units:
            return 0
        colour = lowest(prefer(units, spent))
        record(classes, trial, take_last_literal(classes, matrix, trial, colour), bit(colour))
    used = bit(lowest(prefer(used, spent)))
    for entry in range(trial.length - 1, first - 1, -1):
        used |= classes.trail_reasons[entry] & -<word>(classes.trail_hits[entry] & used != 0)
    return used


cdef inline bint kill_last_literal(
    ShortClasses* classes, const Matrix* matrix, Trial* trial, int colour, word spent
) noexcept nogil:
    """Kill it if taking it leads to a conflict. Trying the other of a pair too does not pay."""
    cdef Trial probe = trial[0]
    take_last_literal(classes, matrix, &probe, colour)
    cdef word used = find_conflict(classes, matrix, &probe, trial.length, spent)
    if used:
        trial.alive.of[colour] ^= 1 << highest(trial.alive.of[colour])
        record(classes, trial, bit(colour), used)
    return used != 0


cdef word refute_by_short_classes(
    ShortClasses* classes, const Matrix* matrix, int vertex, word spent
) noexcept nogil:
    """Return classes that no clique through `vertex` meets all of, or 0 if none were found."""
    cdef Trial trial
    cdef word used, pairs, tried = 0
    cdef int colour
    trial.alive, trial.open, trial.length = classes.members, classes.open, 0
    take_vertex(classes, matrix, &trial, vertex)
    while True:
        used = find_conflict(classes, matrix, &trial, 0, spent)
        if used:
            return used
        pairs = with_at_most(&trial.alive, 2, trial.open)
        while True:
            if not pairs & ~tried:
                return 0
            colour = highest(prefer(pairs & ~tried, spent))
            tried |= bit(colour)
            if kill_last_literal(classes, matrix, &trial, colour, spent):
                break
