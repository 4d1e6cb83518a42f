"""These are the tuned numbers of the primal heuristics. `Effort` explains its three figures."""

from maxclique_mpi.heuristics.contract import Effort

# A better clique saves the more the sooner it is found, so a long search pays for it in advance.
ROUTINE = Effort(0.05, 0.005, foresight=16.0)
# Within this gap of the bound, a lucky find would end the whole search, and deserves more effort.
SMALL_GAP = 2
SMALL_GAP_EFFORT = Effort(0.3, 0.02)

# With fewer vertices, or more conflicts a vertex, the tabu search does as well as the iterated one.
FEWEST_VERTICES = 300
MOST_CONFLICTS_A_VERTEX = 10
# Passing a large set around is dear, and so is starting from one.
READS_A_VERTEX_BETWEEN_REPORTS = 40
# While the iterated search's set still grows, nothing else improves the answer as fast.
GROWING, STALLED = Effort(0.15, 0.1), Effort(0.08, 0.005)

# The orbit search takes a subgroup once its orbits and their conflicts are so few.
MOST_ORBITS, MOST_ORBIT_ENTRIES = 2048, 500_000
# Each growing subgroup draws the fraction of the vertices that must stay admissible, which is
# judged from a sample. So many elements may fail in a row.
ADMISSIBLE_FRACTIONS, ADMISSIBLE_SAMPLE, PATIENCE = (1.0, 0.5, 0.1), 32, 20
ELITE = 8  # So many of the best subgroups are kept, and grown again from some of their generators.
# A subgroup gets so many moves for each orbit, and more while it improves this near the incumbent.
MOVES_AN_ORBIT, NEAR = 10, 0.9
LEADING, TRAILING = Effort(0.15, 0.1), Effort(0.03, 0.005, foresight=16.0)
