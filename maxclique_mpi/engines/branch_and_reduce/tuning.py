"""These tuned numbers say where branch and reduce runs. Its search has a table of its own."""

# It is the favourite up to so many conflicts a vertex, where folds outrun the bitset search. Its
# weighted bound is the stronger one, and folds gain more in a larger co-component.
LOW_DEGREE, LOW_WEIGHTED_DEGREE, LOW_DENSITY = 9, 14, 1 / 16
# The bitset search is quicker while it can propagate over all of a greedy clique's classes.
TRACKED_CLIQUE = 62
# Up to so many conflicts a vertex it still wins on some graphs, such as geometric ones.
PLAUSIBLE_DEGREE = 32
