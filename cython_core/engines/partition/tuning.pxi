# These tuned numbers serve the partition search and the partition walk. None affects an answer.

cdef enum:
    # Stronger filtering saves nodes and makes each dearer. A larger domain rarely conflicts as a
    # whole with anything, and with more slack the filtering removes too little.
    SMALL_DOMAIN = 3
    MOST_SLACK = 3
    # Leaving out a class seldom ends more conflicts than this, so with more the walk does not try.
    CONFLICTS_PER_DROP = 3
    # Longer steps save looks at the clock, and shorter ones answer messages sooner.
    NODES_PER_CLOCK = 256
    MOVES_PER_CLOCK = 1024
    FAILURES_PER_HALVING = 4096  # With fewer, the branching forgets its failures sooner.

# The recent failures weigh this much beside the conflicts. At 1, random problems take a fifth more.
cdef double FAILURE_FRACTION = 0.125
