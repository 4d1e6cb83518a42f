cdef enum:
    # The clique cover may read each row entry so often. More splits the weights finer.
    SPLITTING_EFFORT = 8
