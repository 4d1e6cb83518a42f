# Subproblems as flat integers: the unit of handing out, donating, stealing and checkpointing.
#
# Each is a header, then its clique, its vertices in search order, and a position and a bound for
# each branch. A vertex that is outside the pool is stored as its bitwise complement.

cpdef enum:
    NODE  # not opened yet
    FRAME  # opened, with the branches that are left
    ROOTS  # sparse problems: vertices start, stop, step, each against its earlier neighbours

cpdef enum:
    LENGTH
    KIND
    SLOT  # which incumbent it has to beat
    BOUND
    SUBTREE_WEIGHT  # its estimated part of the whole search, out of WHOLE_WEIGHT
    CLIQUE_SIZE
    VERTEX_COUNT
    BRANCH_COUNT
    HEADER

cdef double whole_share = 2.0 ** 60
WHOLE_WEIGHT = int(whole_share)
