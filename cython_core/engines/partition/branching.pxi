# The search branches on a small domain that is tightly bound to other small domains.
#
# A pair of classes weighs the fraction of all conflicts that lie between them, and more for its
# recent failures. On random problems the conflicts are the better guide; failures find a small
# contradiction that hides in a large problem.

cdef struct Weights:
    Floats* conflicts  # Each class has a row of `blocks` vectors.
    Floats* current
    Floats* factors  # This scratch has a lane for each class.
    float increment
    int failures  # They are counted since the last halving.


cdef int weigh_conflicts(Weights* weights, ConflictTable table) except -1:
    cdef Layout layout = table.layout
    cdef size_t size = layout.classes * layout.blocks * sizeof(Floats)
    cdef int c, value, b
    cdef double total = 1
    cdef Floats* row
    weights.conflicts = <Floats*>zeroed(table.memory, size)
    weights.current = <Floats*>zeroed(table.memory, size)
    weights.factors = <Floats*>zeroed(table.memory, layout.blocks * sizeof(Floats))
    for c in range(layout.classes):
        row = weights.conflicts + c * layout.blocks
        for value in range(table.size_of(c)):
            for b in range(layout.blocks):
                row[b] += as_floats(sizes_in(layout, row_of(layout, c, value), b))
        (<float*>row)[c] = 0
        for b in range(layout.classes):
            total += (<float*>row)[b]
    memcpy(weights.current, weights.conflicts, size)
    weights.increment = FAILURE_FRACTION * total / (4 * FAILURES_PER_HALVING)
    return 0


cdef inline void blame(Layout layout, Weights* weights, int one, int other) noexcept nogil:
    """The domain of one class has emptied that of the other."""
    cdef int at
    if one == other:
        return
    (<float*>(weights.current + one * layout.blocks))[other] += weights.increment
    (<float*>(weights.current + other * layout.blocks))[one] += weights.increment
    weights.failures += 1
    if weights.failures == FAILURES_PER_HALVING:
        weights.failures = 0
        for at in range(layout.classes * layout.blocks):
            # The constant keeps the weights of a pair without conflicts clear of denormals.
            weights.current[at] = (
                weights.current[at] + weights.conflicts[at] + <float>1e-9) * <float>0.5


cdef inline int class_to_branch_on(
    Layout layout, const Lanes* level, bint has_slack, Weights* weights
) noexcept nogil:
    """Return the open class with the fewest branches for its weight, or -1."""
    cdef Lanes scores, keys = splat(NO_KEY)
    cdef Floats total, one = as_floats(splat(1))
    cdef int b, other_block, other
    cdef uint32_t rest
    for b in range(layout.blocks):
        weights.factors[b] = one / (as_floats(sizes_in(layout, level, b)) + one)
    for b in range(layout.blocks):
        total = one * <float>1e-3
        for other_block in range(layout.blocks):
            rest = open_classes(layout, level, other_block)
            while rest:
                other = other_block * LANES + lowest(rest)
                rest &= rest - 1
                total += (
                    weights.current[other * layout.blocks + b] * (<float*>weights.factors)[other])
        scores = bits_of(as_floats(sizes_in(layout, level, b) + splat(has_slack)) / total)
        scores = scores & splat(~CLASS_MASK) | classes_in(b)
        keys = lesser(
            keys, if_less(splat(TAKEN), marks_of(layout, level)[b], scores, splat(NO_KEY)))
    cdef int key = least_lane(keys)
    return -1 if key == NO_KEY else key & CLASS_MASK
