"""Measurement chose these numbers of --canonical. None of them affects the answer."""

# An exchange is cut off once it has cost about as much as the last search that replaced one. The
# most effort keeps the deadline in sight.
STEPS_A_SECOND = 50_000_000
LEAST_EFFORT, MOST_EFFORT = 100_000, 10_000_000
# A small graph gets so many nodes on the spot, because a whole solve costs more to set up.
SMALL_GRAPH, SMALL_GRAPH_NODES = 128, 500
