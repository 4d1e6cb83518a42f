"""These are the tuned numbers of the Russian dolls."""

# The work grows about as this power of the vertices done. It only shapes the estimate of progress.
GROWTH = 7
# The root searches alone for so many seconds, since the clique grows in most of the first classes,
# and those are quicker searched than handed out.
HEAD_START = 1e-3
