"""These are the tuned numbers of branch and cut."""

# The root's rounds of new rows end once the last so many have closed under this fraction of the
# gap. More rounds shrink the tree, but only one worker can run them.
ROOT_WINDOW, ROOT_GAIN = 12, 0.01
# Idle workers start on the tree at this fraction. Sooner, its first branches are chosen worse.
ROUGH_GAIN = 0.2
# Below the root, branching soon gains more than rows do. These are a node's rounds: by simplex, and
# by row action from an ancestor's rows or from only the root's.
SIMPLEX_ROUNDS, WARM_ROUNDS, COLD_ROUNDS = 2, 1, 6
# A row is added if the solution exceeds its limit by this much, because weaker ones only cost time.
VIOLATION = 0.02
# Zero-half cuts are dear, so they are sought once the new cliques are fewer than this fraction of
# the rows: from every row at the root, and from one in STRIDE below it.
FEW_CLIQUES, STRIDE = 0.2, 16
# Dropping slack rows makes a step quicker, but they may have to be found again. Row action drops
# the unpaid ones beyond a slack, and the simplex method all once it has so many for each vertex.
MOST_SLACK, SETS_PER_VERTEX = 0.1, 2

# These are a row action step's sweeps and their length. A longer one favours the dual values.
SWEEPS, STEP = 30, 0.7
# Further steps pay only at the root, or while the estimate is at most NEARLY too high to prune.
ROOT_STEPS, CLOSING_STEPS, NEARLY = 3, 12, 0.02
# Shorter steps answer messages sooner, but each one factorises the basis or enters Python anew.
PIVOTS_PER_STEP, SEEDS_PER_STEP, WORDS_PER_STEP = 200, 128, 1 << 20
# A solve that stalls is given up after so many steps. Its dual values are a bound all the same.
MOST_STEPS = 200

# These trade memory against nodes. A programme with so many entries gets no more rows. Beyond so
# many open nodes, or bytes of their rows, the search goes depth first, with as many bytes again.
MOST_ENTRIES, MOST_NODES, MOST_BYTES = 300_000, 20_000, 32 << 20

# The rest only steer the portfolio. A step takes about 3 ms, or so many nodes of a simulated clock.
STEP_NODES = 10_000
# The tree is sized anew after this fraction of the open nodes, since that reads them all.
RESIZING_FRACTION = 1 / 32
# Until it is measured, taking a vertex lowers the bound so many times more than dropping it.
FIRST_GUESS = 4
# The prior goes by the bound over the incumbent. A small tree closes the first ratio, the second is
# promising, and without weights the third means a random-like graph, which no programme proves.
NEAR, PROMISING, WITHIN_REACH = 1.05, 1.4, 1.7
# Without weights nodes are cheap, and a gap of so many vertices is near too, up to this ratio.
FEW_VERTICES, FEW_AT_MOST = 4, 1.15
