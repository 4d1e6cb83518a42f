"""These are the tuned numbers of the narrow order."""

from maxclique_mpi.search.contract import DOMINANT, EVEN, LONG_SHOT

# The prior goes by the estimated bits of the largest layer's states, of which dominance leaves far
# fewer. A count is swept up to so many bits.
PRIORS = ((24, DOMINANT), (40, EVEN), (50, LONG_SHOT))
MOST_COUNTING_BITS = 36
# A count of every size is swept up to so many bits, those of the vertices' square included. The
# pivot tree is quicker for cliques up to the second number, or co-components up to the third.
MOST_BITS_BY_SIZE, PIVOTED_SIZE, PIVOTED_VERTICES = 38, 4, 40

# So many states are swept together. More find a few more dominated ones, at a quadratic cost.
BUCKET = 1000
# Every owner sends to every other, and a message costs as much as sweeping so many states.
STATES_A_MESSAGE = 24
SAMPLE_KEYS = 400  # A larger sample cuts a layer more evenly, and takes the root longer.

# A better order saves states, and costs time to find. With fewer bits of states than the first an
# order is good enough, and from the second none would be.
CHEAP_BITS, HOPELESS_BITS = 9, 80
# So many sweeps across the plane are tried each way, and the best angle is refined so often.
DIRECTIONS, HALVINGS = 8, 3
MOST_SMOOTHING = 2e7  # The coordinates may read so many row entries, which takes about 0.2 s.

# A separator that holds more than the first fraction of its component is not that of a flat graph,
# and has ever more states than its cliques suggest. Beyond the second, the order is not narrow.
FLAT_FRACTION, WIDEST_FRACTION = 0.22, 0.4
# Dominance removes the more of the states the more there are: the work grows about as this power.
WORK_POWER = 0.6

# A proof gives a job at least so many states, since each job loads the graph anew. A piece ends
# after so many seconds, because a stop loses the one that is running.
STATES_A_JOB, PIECE_SECONDS = 3000, 1.0
