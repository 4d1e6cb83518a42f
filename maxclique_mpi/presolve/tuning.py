"""Measurement chose these numbers of presolve. None of them affects an answer."""

# A graph stays in compressed rows when it has more vertices than this and is sparser than that.
SPARSE_ABOVE_VERTICES, SPARSE_BELOW_DENSITY = 2048, 1 / 32
# Looking for safe vertices at every node pays only where vertices have a handful of conflicts.
REDUCE_ABOVE_DENSITY = 0.97
# The ends of so many edges are tested before a whole complement is tested for a special class.
SAMPLED_EDGES = 24
# More starts give a larger greedy clique, and each costs a pass over the matrix.
GREEDY_STARTS = 32
# A truss pass over all edges costs as much as a shallow search. So it is made only when this many
# sampled rows lose at least one edge each, on average.
SAMPLED_ROWS = 8

# A matrix gets the reductions on conflicts only if some vertex has at most LOW_DEGREE of them. One
# vertex can outweigh many, so with weights they reach up to this mean degree and this density.
LOW_DEGREE = 8
WEIGHTED_MEAN_DEGREE = 400
WEIGHTED_DENSITY = 0.4
# Funnels and structions break up the cliques that the bounds rest on. On a weighted graph that
# fits a matrix, they are kept only if they leave at most this fraction of it.
WEIGHTED_YIELD = 0.7
# A large graph of conflicts is reduced and bounded by these fractions of the time limit, since a
# good answer needs the rest. The reductions leave some of their time to the passes that follow.
REDUCED_BY, BOUNDED_BY, REDUCTION_TIME_FRACTION = 0.4, 0.65, 0.6
SECONDS_AN_ENTRY = 2e-8  # No such pass begins that would lack so long for each end of a conflict.
CACHED_VERTICES = 1 << 15  # Up to so many vertices, their numbering makes little difference.
# The elimination's tables double with each unit of treewidth.
TABLE_BYTES = 400 << 20

# Among many co-components, each small one would cost more to schedule than to search on the spot.
MANY_COMPONENTS = 16
SMALL_COMPONENT = 128
SMALL_COMPONENT_NODES = 20_000

# Clusters are sought from this density on. One grows while the pairs that it gains hold more than
# this fraction of conflicts. Single vertices move for more sweeps than whole clusters do.
CLUSTER_DENSITY = 0.78
CLUSTER_CONFLICT_FRACTION = 0.25
VERTEX_SWEEPS, CLUSTER_SWEEPS = 8, 2
# The bound is given up if a cluster has this fraction of the vertices, or needs so many nodes.
LARGEST_CLUSTER = 0.6
CLUSTER_NODES = 20_000

# Probing needs few conflicts a vertex, or the reductions rarely finish. A count is quicker than
# probing on a component of fewer than COUNTED_AT_ONCE vertices.
PROBED_CONFLICTS = 4
COUNTED_AT_ONCE = 24
# One probe may visit so many edges, and search a small reduced graph for so many nodes.
PROBE_WORK = 5_000_000
PROBE_NODES = 2000
# A component is left to the search after so many probes in a row that removed nothing. One that
# got no answer cost the most, and counts as several.
PROBE_PATIENCE = 64
UNANSWERED_PROBE = 8

# The degeneracy order beats a partition into independent sets below this density, where colouring
# is tight enough, and where the degrees vary by more than this fraction of their mean.
PARTITION_DENSITY = 0.6
PARTITION_DEGREE_SPREAD = 0.12
# A partition is tried if some independent set is this much larger than chance explains, and a
# random graph is expected to have fewer than PARTITION_CHANCE such sets.
PARTITION_SURPRISE = 1.05
PARTITION_CHANCE = 1e-3
# It is used if its mean class is that large too, or if it leaves at most this fraction of the gap
# between a greedy colouring and a greedy clique. A mean class below PARTITION_CLASS is mostly
# pairs, which every node finds for itself.
PARTITION_GAP = 0.72
PARTITION_CLASS = 3
# Each class costs a pass over the matrix, and so many words in all take a second or two. The
# greedy cliques that judge a partition get PARTITION_STARTS starts.
PARTITION_WORDS = 5e8
PARTITION_STARTS = 2048
# A vertex that lies in so many of the first sets needs none grown around it.
ENOUGH_SETS = 2
# Recolouring ends after so many rounds without a gain, and after so many words of work in all.
FRUITLESS_ROUNDS = 60
RECOLOURING_WORDS = 5e7

# A graph that looks symmetric is first searched for about as long as importing igraph takes.
SYMMETRY_TRIAL_SECONDS, SYMMETRY_TRIAL_NODES = 0.05, 60_000
# The group gets so long, or half of the time left. bliss needs seconds for a million edges.
GROUP_SECONDS, LARGE_GROUP_SECONDS = 5.0, 20.0

# SCS weighs its two residuals by this scale: less suits dense graphs, and more suits sparse ones.
THETA_SCALE = 0.4
# SCS runs in rounds that double in length, with a bound after each. Longer ones converge better,
# but react later to a target that is met.
SHORTEST_THETA_ROUND, LONGEST_THETA_ROUND = 25, 300
THETA_ITERATIONS = 5000

# For --distinct, a node is branched on orbits while its group has this order, up to so many nodes.
# Each costs calls of bliss, and spares the search and rank 0 the copies of its cliques.
SMALLEST_GROUP, MOST_CLASS_NODES = 4, 20_000
# A node that a search of so many nodes finishes, with so few cliques, is not worth those calls.
CLASS_TRIAL_NODES, FEW_CLIQUES = 10_000, 8
