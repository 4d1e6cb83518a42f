"""These are the tuned numbers of resuming, of the forecast, and of the estimate."""

# A saved search is given up for a problem with at most this fraction of its vertices.
WORTH_A_NEW_SEARCH = 0.9
# In a sparser graph, a count prunes about as well as the search for a best clique before it would.
STRONG_BOUNDS_DENSITY = 0.4

# The forecast takes its first snapshot after so many seconds, so a shorter run pays nothing. The
# time between snapshots grows by this factor, since they are dear on many ranks.
FIRST_SNAPSHOT, SNAPSHOT_GROWTH = 2.0, 1.15
# After T seconds the root has spent at most a sqrt(T) + b T on samples.
FORECAST_EFFORT = (0.04, 0.001)
# Its workers wait meanwhile, so a turn is short, though longer until there is a figure to show.
LONGEST_TURN, FIRST_TURNS = 0.02, 0.08
SAMPLES_KEPT = 24
# With more row entries of conflicts, merely loading a node outlasts a turn, and costs much memory.
MOST_SAMPLED_CONFLICTS = 400_000

# An estimate spends these fractions of the time that is left on the real search, on heuristics,
# and on samples under the incumbent. The rest goes to samples under one that is so much better.
SEARCH_FRACTION, HEURISTIC_FRACTION, SAMPLING_FRACTION, BETTER_BY = 0.4, 0.3, 0.7, 0.02
# A mean of skewed samples is more often too low than too high, and machines vary. So the interval
# spans so many standard errors, and this factor more.
ERRORS_BELOW, ERRORS_ABOVE, MACHINE_FACTOR = 2, 4, 1.4
# An engine that cannot be sampled is judged by its progress so far, which is good to this factor.
EXTRAPOLATION_FACTOR = 10

# A search ends early by what its end takes in seconds: putting the answer together, if that is long
# enough to matter, and under --certify checking its bound.
ENDING_A_VERTEX, LEAST_ENDING = 2e-7, 0.05
CHECKING_AN_EDGE, LEAST_CHECKING = 2e-7, 0.1

LEAST_DONE = 0.001  # An extrapolated time left is shown once this fraction of the work is done.

# The first search gets up to so many seconds. They are lost if it does not end, but until then
# presolve, the portfolio and a second thread would cost more than they save.
FIRST_SEARCH_SECONDS = 0.01
