# These are the tuned numbers of branch and reduce. None affects an answer.

cdef enum:
    # The dearer rules halve the nodes of geometric graphs, and find nothing in random ones. So they
    # run on a credit (see conflict_graph.pxi), which grows by 1 / CREDIT_DIVISOR of all work.
    CREDIT_DIVISOR = 16
    SEARCH_REWARD = 8
    MAX_CREDIT = 20000
    CROWN_DIVISOR = 16  # Crowns that are not found take at most one part in so many of the work.
    # A better bound saves nodes, and makes each dearer. Propagation is tried when the gap is within
    # 1 / GAP_DIVISOR of the bound, and may take a multiple of the cover's work.
    GAP_DIVISOR = 10
    PROPAGATION_EFFORT = 8
    DISSOLVING_EFFORT = 16  # The augmenting paths of a node may read each arc so often.
    MAX_DRAINED_GROUP = 3  # The members of larger groups seldom find another to join.
    # For branching, a neighbour scores the first, and the second over the square of its clique's
    # size. Small cliques count for more when a set must meet every clique, since they propagate.
    NEIGHBOUR_SCORE = 12
    SMALL_CLIQUE_SCORE = 36
    TIGHT_SMALL_CLIQUE_SCORE = 360
    HARD_EFFORT = 1000  # A component is hard, and may be shared, after so much work for each arc.

    # Longer steps are more thorough, and shorter ones answer messages sooner. Propagation, the
    # search for one path and the local search cannot be interrupted.
    WORK_PER_CLOCK_READING = 20000
    MAX_PROPAGATION_WORK = 1 << 22
    MAX_DISPLACED = 20000
    MAX_HARD_WORK = 1 << 22
    # These trade memory. Moves that gain nothing are made only while the partition's trail is
    # shorter than the first. Past the second, deeper branches are listed as the node above them.
    MAX_SHUFFLING_TRAIL = 1 << 21
    MAX_LISTED_INTEGERS = 1 << 21

# A vertex of a pair gets so much of its partner's score, and the second under a tight cover.
cdef double PARTNER_FRACTION = 0.4, TIGHT_PARTNER_FRACTION = 1

# The rest only guess the work. This fraction lies in the branch that includes a vertex of average
# degree, and the second under a tight cover. With more neighbours it falls by a power.
cdef double INCLUDED_FRACTION = 0.36, TIGHT_FRACTION = 0.4, DEGREE_EXPONENT = 1.5
# A component's work goes by this power of its size. After each of a loaded node's components comes
# this fraction of the node's work.
cdef double WORK_EXPONENT = 6, LATER_FRACTION = 0.05
