# Checkpoints hold the undo stack, so its format is fixed.
#
# A record is: conditions, effects, the number of conditions, the number of effects. Conditions and
# effects are literals: v for "v is chosen", ~v (that is, -1 - v) for "v is not". Records are read
# from the last to the first; if all the conditions of one hold, its effects are made to hold.

cdef enum:
    OUT = 0
    IN = 1
    OPEN = 2  # A search has yet to decide.


cdef inline int64_t vertex_of(int64_t literal) noexcept nogil:
    return literal if literal >= 0 else ~literal


cdef bint are_records(const int64_t* records, int64_t length, int64_t size) noexcept nogil:
    cdef int64_t conditions, effects, index
    while length >= 2:
        length -= 2
        conditions, effects = records[length], records[length + 1]
        if not (0 <= conditions <= length and 0 < effects <= length - conditions):
            return False
        for index in range(length - conditions - effects, length):
            if vertex_of(records[index]) >= size:
                return False
        length -= conditions + effects
    return length == 0


cdef inline uint8_t truth_of(const int64_t* literals, int64_t count, uint8_t* state) noexcept nogil:
    """Return IN if all the literals hold, OUT if one fails, else OPEN."""
    cdef uint8_t truth = IN, value
    cdef int64_t index
    for index in range(count):
        value = state[vertex_of(literals[index])]
        if value == OPEN:
            truth = OPEN
        elif value != (literals[index] >= 0):
            return OUT
    return truth


cdef void replay(const int64_t* records, int64_t length, uint8_t* state) noexcept nogil:
    """Undo the records. A vertex ends IN or OUT only if it does however the OPEN ones are set."""
    cdef int64_t conditions, effects, index, v
    cdef uint8_t truth, value
    while length:
        conditions, effects = records[length - 2], records[length - 1]
        length -= 2 + conditions + effects
        truth = truth_of(records + length, conditions, state)
        if truth == OUT:
            continue
        for index in range(length + conditions, length + conditions + effects):
            v, value = vertex_of(records[index]), records[index] >= 0
            state[v] = value if truth == IN or state[v] == value else OPEN
