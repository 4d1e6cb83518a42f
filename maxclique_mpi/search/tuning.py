"""These are the tuned numbers of the pieces that engines are built from."""

# Upper-bound probing lowers its cutoff by this fraction of the gap. A longer stride may never end,
# and shorter ones repeat more work.
PROBING_STRIDE = 1 / 12

# A node that is only being opened is searched for so many nodes between attempts to split it.
OPENING_NODES = 4
# A manager opens a node solver's node only above this subtree weight. That costs it as much as
# searching several, so the workers split the rest themselves, as donations.
LARGE_SUBTREE = 1 / 64

# The sampler follows so many nodes a level: more waste less on dead ends, fewer give more samples.
SAMPLE_WIDTH = 8
BRIEF_SECONDS = 3e-4  # A sampled node is searched for so long before it is opened.
# A subtree grows about as this power of its candidates. A node's chance to be drawn mixes that
# guess with its subtree weight and with no guess at all, so that no chance can be far too small.
SUBTREE_GROWTH = 8
GUESS_MIXTURE = (0.7, 0.2, 0.1)
