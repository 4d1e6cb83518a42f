"""These are the tuned numbers of the heuristics. `Effort` explains its figures."""

from maxclique_mpi.heuristics.contract import Effort

# A better clique saves the more the sooner it is found, so a long search pays for it in advance.
ROUTINE = Effort(0.05, 0.005, foresight=16.0)
OUTDONE = Effort(0.02, 0.003)  # That is the effort while the annealing has found the best clique.
# Within this gap of the bound, a lucky find would end the whole search, and deserves more effort.
SMALL_GAP = 2
SMALL_GAP_EFFORT = Effort(0.3, 0.02)

# A short search would not repay the start of a team's heuristic, which so waits these seconds.
ANNEALING_WAIT, LP_WAIT, START_A_CONFLICT = 0.004, 0.5, 2e-7
# A team has fewer regions than workers if they would be smaller, or more of them would be border.
SMALLEST_REGION, MOST_BORDER = 2000, 0.2
SMALLEST_LP_REGION = 10_000  # One worker solves a smaller one sooner than two agree on a border.

# While the annealing's set grows, nothing else improves the answer as fast. These are its efforts
# after no period without a gain, after one, and after more.
ANNEALING = (
    Effort(0.1, 0.06, claim=6.0),
    Effort(0.02, 0.003, claim=6.0),
    Effort(0.02, 0.003, claim=0.3),
)
# Longer periods waste less on the earlier ones, but a signal finds the last result staler.
PERIOD_GROWTH = 3
PERIOD_GROWTH_OF_REGIONS = 1.4  # Their borders stay as they are for a period, so must move often.
SHORTEST_PERIOD, PERIOD_AN_ENTRY = 0.01, 3e-8  # A shorter one would not repay its start.
# This fraction of a period is left for the last merge, or for pooling those of several workers.
MERGING_TIME, POOLING_TIME = 0.02, 0.05
# A cooling ends at this churn. A long one starts at HEAT times as much, and a shorter one at less,
# by a power of its length. More leaves deeper optima, and less wastes fewer moves.
LAST_CHURN, HEAT, HEAT_POWER, FEWEST_SWEEPS = 0.0004, 180, 0.8, 4
# Beyond so many sweeps, merging two coolings beats a longer one.
SWEEPS, SWEEPS_GROWTH = 2000, 1.5
# Short coolings have so many sweeps, and end after so many in a row without a gain.
SHORT_SWEEPS, SHORT_FAILURES = 60, 80
# Sets are merged from this point of a cooling on, at these intervals.
FIRST_MERGE, MERGE_INTERVAL = 0.5, 0.04

# The clique LP counts as falling in its first rounds, and while it closes this fraction of the gap,
# or of the bound, before its time has grown by LP_PATIENCE.
FALLING, LEVEL = Effort(0.02, 0.03, claim=2.0), Effort(0.0, 0.003, claim=0.1)
FIRST_ROUNDS, GAP_WORTH_CLOSING, FALL, LP_PATIENCE = 8, 0.01, 0.003, 2
# Its temperature starts at this many mean weights, and has halved after so many rounds. A quicker
# fall smooths the bound less, but leaves the dual values further from their best.
LP_HEAT, LP_COOLING_ROUNDS = 0.2, 3
# A round makes so many passes over the cliques. A new one's values add up to VIOLATED or more.
PASSES, VIOLATED = 10, 1.02
OVERSHOOT = 0.5  # Nearer 1 a pass spreads its changes further, but they die down more slowly.
# The unpaid cliques go once fewer than this fraction are paid. All have at most so many entries
# for each vertex and each end of a conflict.
PAID_FRACTION, MOST_ENTRIES = 0.95, 2
# Workers exchange their borders so often, and post a cover when their time has grown by so much.
EXCHANGE_SECONDS, POSTING_GROWTH = 0.005, 1.2
DESCENTS = 3  # The root tightens the covers by so many passes.

# The orbit search takes a subgroup once its orbits and their conflicts are so few.
MOST_ORBITS, MOST_ORBIT_ENTRIES = 2048, 500_000
# Each growing subgroup draws the fraction of the vertices that must stay admissible, which is
# judged from a sample. So many elements may fail in a row.
ADMISSIBLE_FRACTIONS, ADMISSIBLE_SAMPLE, PATIENCE = (1.0, 0.5, 0.1), 32, 20
ELITE = 8  # So many of the best subgroups are kept, and grown again from some of their generators.
# A subgroup gets so many moves for each orbit, and more while it improves this near the incumbent.
MOVES_AN_ORBIT, NEAR = 10, 0.9
LEADING, TRAILING = Effort(0.15, 0.1), Effort(0.03, 0.005, foresight=16.0)
