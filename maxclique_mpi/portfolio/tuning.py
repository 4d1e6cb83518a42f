"""These are the tuned numbers of the portfolio, in the order in which they act."""

from maxclique_mpi.search.contract import LONG_SHOT

# Selection.
COMPONENTS_AT_ONCE = 8  # More co-components at once cost more memory.
# Nothing is loaded for a search that looks like ending within this multiple of the loading.
NOT_WORTH_LOADING = 16.0
# A prior may take so many seconds for each conflict, and so many in all.
LOOK_A_CONFLICT, LONGEST_LOOK = 2e-6, 0.3
# Upper-bound probing mostly just gives a stopped run a better bound. It costs so long to start.
PROBING_PRIOR, PROBING_START = LONG_SHOT / 4, 0.003

# The estimate of the time left.
# Progress is judged over the last such multiplication of the time. A search's first branches are
# its quickest, and a shorter window would take one long branch for a stall.
WINDOW = 4.0
# A bound that stands still is taken to fall by so much with each doubling of the time, so that the
# last unit of a gap is worth a few hundred times the time so far.
LEAST_FALL = 1 / 8
# A racer may look nearly done for long, so it is taken to need this fraction of its time again.
LEAST_LEFT = 0.5
DISTRUST_OVERDUE = True  # Beyond that, it is believed ever less.
# Beyond this multiple of the time so far, the user is shown a sampled tree's time left instead.
REPORTING_HORIZON = 300.0

# The time allocation.
# In T core-seconds a racer of even prior gets TRIAL times T to this power, whatever it shows. That
# pays for a wrong guess, and its fraction of the time shrinks as the run grows.
TRIAL, TRIAL_POWER = 0.1, 0.6
# The rest goes by this power of the logarithm of the time left. So a lead counts for much near the
# end, where the estimates are good, and for little while all are far from it.
SHARPNESS = 5.0
# Beyond this multiple of the time so far an estimate says nothing, and the priors decide: a deep
# tree may show no progress at all until shortly before it ends.
HORIZON = 3000.0
# A proof that looks too long for the time limit yields to the heuristics that are gaining, once
# this fraction of the time has passed. With --gap, the time so far stands for the limit.
DOUBTFUL_AFTER = 1 / 6
# One that looks this many times too long yields to them all, after this fraction.
HOPELESS_FACTOR, HOPELESS_AFTER = 200.0, 1 / 3
ESTIMATE_ERROR = 2.0  # A proof is late only if it seems to need this multiple of the time left.
MOST_HEURISTIC_RATIO = 9.0  # The heuristics get at most so long for each second of the engines.
LEADER_CLAIM = 1.0  # Then the one that found the best clique claims at least so long.
LEADER_FRACTION = 0.15  # Before then it gets at most this fraction of the engines' time.
POOLING_FRACTION = 0.5  # The root spends at most so much of its time on pooling.

# Placement.
# A plan lasts this fraction of the youngest race's time, within these limits in seconds.
PLAN_FRACTION, SHORTEST_PLAN, LONGEST_PLAN = 0.2, 0.002, 1.0
# Each child of the root lengthens the shortest: its plan and report cost the root a tenth of this.
SECONDS_A_CHILD = 4e-4
LEAST_SPARE = 0.25  # A home with less time to spare takes no other work, which it would hold up.
MOST_CREDIT = 16  # A node pool saves up at most so many slices of a worker's time.
PATIENCE = 2  # The other pools get the time once a worker's main one has been dry so many slices.
