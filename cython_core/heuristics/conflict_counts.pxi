# Each vertex counts the members of a clique that are not its neighbours. The counts are stored as
# bit planes, so a change of the clique costs a few passes over one row.

cdef extern from "bits/bits.h" nogil:
    # A block is a vector of words, with the operators of one. From eight words on, a row is a whole
    # number of blocks.
    const int BLOCK_WORDS "(int)(sizeof(mc_block) / 8)"
    ctypedef int block "mc_block"  # Any integer that Cython can tell from a word will do.

ctypedef fused Unit:
    word
    block


cdef inline void count_row(
    Unit* planes, int plane_count, int units, const word* row, bint adding
) noexcept nogil:
    """Add 1 to the count of each of a vertex's non-neighbours, or subtract it."""
    cdef word borrow = 0 if adding else ~(<word>0)
    cdef Unit carry, counts
    cdef int at, plane
    for at in range(units):
        carry = ~(<Unit*>row)[at]
        for plane in range(plane_count):
            counts = planes[plane * units + at]
            planes[plane * units + at] = counts ^ carry
            carry &= counts ^ borrow


cdef inline void split_by_count(
    Unit* planes, int plane_count, int units, const word* vertices, const word* barred,
    word* none, word* one,
) noexcept nogil:
    """Write the vertices with a count of 0, and those with 1 that are not barred."""
    cdef Unit few
    cdef int at, plane
    for at in range(units):
        few = (<Unit*>vertices)[at]
        for plane in range(1, plane_count):
            few &= ~planes[plane * units + at]
        (<Unit*>none)[at] = few & ~planes[at]
        (<Unit*>one)[at] = few & planes[at] & ~(<Unit*>barred)[at]
