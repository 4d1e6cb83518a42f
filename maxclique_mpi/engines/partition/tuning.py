"""These are the tuned numbers of the partition search and of its walk."""

from maxclique_mpi.heuristics.contract import Effort

# With smaller classes on average, the default engine is as good.
LEAST_CLASS_SIZE = 4
# The engine is the favourite if a clique leaves out at most so many classes, and this fraction.
MOST_LEFT_OUT, FRACTION_LEFT_OUT = 10, 0.27
# A greedy clique meets about this fraction of a tight partition. Below it, presolve tries no walk.
GREEDY_FRACTION = 0.55
TRIAL_MOVES = 20_000

# The walk finds a clique that meets nearly every class far sooner than a search rules one out. So
# it then gets this fraction of the proof's time: eagerly in advance, by the estimate, and steadily
# where that was too low.
PROOF_FRACTION = 0.2
EAGER = Effort(1.0, 2.0)
