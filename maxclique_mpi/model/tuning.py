"""These tuned numbers sort co-components by size, for the engines and the heuristics alike."""

# The default engine finishes a co-component of fewer vertices before another engine is loaded.
SMALL_COMPONENT = 128
# From this many vertices, branching without symmetry or reductions has next to no chance.
LARGE_COMPONENT = 1500
