# A subproblem is flat integers. It is the unit of handing out, donating, stealing and saving.
#
# Each is a header, then its clique, its vertices in search order, and a position and a bound for
# each branch. A vertex that is outside the pool is stored as its bitwise complement.

cpdef enum:
    NODE  # It is not opened yet.
    FRAME  # It is opened, and has the branches that are left.
    ROOTS  # It holds start, stop and step: each such vertex faces its earlier neighbours.

cpdef enum:
    LENGTH
    KIND
    SLOT  # It names the incumbent to beat.
    BOUND
    SUBTREE_WEIGHT  # This is its estimated fraction of the whole search, out of WHOLE_WEIGHT.
    CLIQUE_SIZE
    VERTEX_COUNT
    BRANCH_COUNT
    HEADER

cdef double whole_weight = 2.0 ** 60
WHOLE_WEIGHT = int(whole_weight)
