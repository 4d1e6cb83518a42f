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
    # The iterated local search first cools over so many sweeps. It takes the styles below in turn.
    FIRST_ROUND = 6
    STYLES = 3

cdef double ROUND_GROWTH = 1.5
# These are in mean weights. Hotter leaves deeper optima, and colder wastes fewer moves. No vertex
# is forced in at a steeper loss, because repairs rarely make it up.
cdef double[STYLES] HOTTEST = [1 / 5.0, 1 / 8.0, 1 / 2.0]
cdef double[STYLES] STEEPEST = [2, 2, 6]
cdef double COLDEST = 1 / 24.0
