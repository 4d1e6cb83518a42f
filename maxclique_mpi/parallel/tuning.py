"""These are the tuned numbers of the work loop and of the schedules."""

# From so many seconds into the run, a slice has this length. Short runs need quick reactions, and
# long ones few interruptions, since a whole step costs some 70 microseconds.
SLICES = ((3.0, 0.005), (0.05, 0.002), (0.0, 0.001))
# While nothing else is due, a schedule may search on for a stretch without whole steps. It lasts
# half of the time searched so far, and at most so many slices, since it makes a signal that late.
LONGEST_STRETCH = 8
CHILD_WAIT = 0.85  # A child reports its progress after this fraction of its parent's wait.

# With `--manager auto`, a manager of more workers than this only manages: its own core would add
# under 1%, and searching delays every reply.
DEDICATED_ABOVE = 100
BATCH_SLICES = 8  # A batch should last so many slices, which hides a donation's round trip.
# The first batch is this fraction of a worker's even part. Each next one changes by at most this.
FIRST_BATCH, BATCH_GROWTH = 1 / 8, 3
# Once the root has fewer batches than this left for each worker, it hands out only a chunk of each,
# so that little lies in the workers' queues when its own is dry.
RESERVE = 2
# Chunks of less than this fraction of a batch would come back quicker than a manager can answer.
# The very last work is spread thinner still.
LEAST_CHUNK, LEAST_LAST_CHUNK = 1 / 4, 1 / 32
DONORS_EACH = 2  # So many donors are asked for each worker in want, since some have little to give.
# A worker looks at its messages after this fraction of a stretch. A look costs some microseconds,
# and every hop of an incumbent waits for one.
POLL_FRACTION = 1 / 4
# Every hop of a donation waits too, so managers, and all near the end, look so early in a slice.
HURRIED_POLL_FRACTION = 1 / 4
SINGLE_POLL_SECONDS = 5e-5  # A manager that hands out single nodes looks this often.
# A dry queue usually means that the end is near, and another engine's step cannot be cut short. So
# the others rest for this fraction of the time searched, at most once in each doubling of it.
ENDGAME_FRACTION = 1 / 3

PLENTY = 16  # With so many subproblems a worker, they are dealt as they are, without being opened.
# A thief that is refused so often stops asking, and waits on its lifelines: the workers a power of
# two ahead. That keeps a thousand idle workers from flooding the last busy ones.
STEAL_ATTEMPTS = 8
