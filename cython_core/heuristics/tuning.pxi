# Measurement chose these numbers of the local searches.

cdef enum:
    # The tabu search leaves a plateau after so many swaps. It jumps to a random vertex once in
    # KICK_EVERY rounds; the others end in a nudge, which keeps most of the clique.
    LONGEST_PLATEAU = 60
    KICK_EVERY = 100
    # With weights, an evicted vertex is barred for LEAST_TENURE moves and up to TENURES more. Long
    # bars avoid cycles, but hide good moves. PATIENCE moves without a gain cause a new start.
    LEAST_TENURE = 4
    TENURES = 16
    PATIENCE = 200
    MOST_REPAIRS = 16  # An annealing move takes at most so many vertices after the forced one.
    MOST_CARRIED = 100  # A step passes on losses of at most the set's weight over this.

# The annealing tries a vertex that loses x mean weights with the chance exp(-x - RELUCTANCE).
# Trying every level move would make a sweep undo the last in lockstep.
cdef float RELUCTANCE = 0.7
# Temperatures are in mean weights. After a step, one is corrected by a fraction of the churn's
# relative error, which counts only up to a limit. A quicker correction follows the noise.
cdef float FIRST_TEMPERATURE = 0.1, COLDEST = 0.01, HOTTEST = 2
cdef double CORRECTION = 0.02, STEEPEST_CORRECTION = 4
CHURNS, STEPS_A_CHURN = (0.05, 0.02, 0.005, 0.002, 0.0005), 50  # These make one short cooling.
