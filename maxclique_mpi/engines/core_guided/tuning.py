"""These are the tuned numbers of the core-guided search."""

# If more than this fraction of all pairs conflict, colouring at every node does better.
DENSEST = 0.12
# Up to these gaps, as fractions of the bound, cores have a chance, and a better cover is tried.
CLOSE, WIDEST_GAP = 0.1, 0.35
# Up to so many vertices and conflicts, the solver's longest step, which simplifies, takes 3 s. So
# does a round of regrouping. Three solvers and what they soon learn take so many bytes for each.
LARGEST_FORMULA, LARGEST_COVER, BYTES_PER_ELEMENT = 400_000, 4_000_000, 2000

# A step's budget of conflicts falls with the formula's size. More of them save restarts, and fewer
# answer messages sooner. Clauses are made and loaded in steps for the same reason.
MOST_CONFLICTS, FEWEST_CONFLICTS, CONFLICTS_TIMES_SIZE = 500, 50, 30_000_000
CLIQUES_A_STEP, ARCS_A_STEP, CLAUSES_A_STEP = 2000, 16_000, 10_000
# Smaller cores make the later ones easier. An attempt to drop a literal from a core gets so many
# conflicts, and so many attempts are made in a step and on a core.
SHRINKING_CONFLICTS, SHRINKING_STEP, SHRINKING_ATTEMPTS = 10, 8, 1000
# The shortest walk has so many steps. Longer ones come as often as makes their time equal.
WALK_STEPS = 4
# The solver starts after so many rounds without a smaller cover: a round costs less than a core.
PATIENCE = 12

# Nothing interrupts a call, and no option bounds one that eliminates variables: it takes up to so
# long for each vertex and conflict. No step begins that might end more than OVERRUN too late.
SECONDS_PER_ELEMENT, OVERRUN = 8e-6, 0.2
# A conflict, a clause and a wait for a message cost so much, to a clock that counts nodes.
CONFLICT_NODES, CLAUSE_NODES, WAITING_NODES = 100, 3, 1000
