"""These are the tuned numbers of the search for a narrow order."""

# A better order saves states, and costs time to find. With fewer bits of states than the first an
# order is good enough, and from the second none would be.
CHEAP_BITS, HOPELESS_BITS = 9, 80
# So many sweeps across the plane are tried, and the angle around the best is halved so often.
DIRECTIONS, HALVINGS = 8, 3
MOST_SMOOTHING = 2e7  # The coordinates may read so many row entries, which takes about 0.2 s.

# A separator that holds more than the first fraction of its component is not that of a flat graph,
# and has ever more states than its cliques suggest. Beyond the second, the order is not narrow.
FLAT_FRACTION, WIDEST_FRACTION = 0.22, 0.4
# Dominance removes the more of the states the more there are: the work grows about as this power.
WORK_POWER = 0.6
