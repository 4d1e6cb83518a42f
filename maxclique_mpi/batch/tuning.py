"""These are the tuned numbers of a batch."""

# A chunk should take so many seconds. Longer ones save messages, and shorter ones let the workers
# end together. After the second time, a worker gives back the rest.
CHUNK_SECONDS, LONGEST_CHUNK = 0.1, 0.25
LARGEST_CHUNK, CHUNK_EDGES = 500, 100_000  # These limit a chunk's memory.
# The rows after a slow graph wait for it, in memory. Beyond so many the other workers wait too.
MOST_ROWS_AHEAD = 50_000
POLL_SECONDS = 0.002  # A rank looks for messages so often.
