"""A message is an int64 array of its kind, its source, its destination and a payload."""

import numpy as np

from maxclique_mpi.parallel.transports.base import Message

# A snapshot's messages travel along the tree, and are never held back.
SNAPSHOT = 0  # It goes down with the level of detail, and means: hold your messages, and report.
REPORT = 1  # It goes up with a subtree's packed Report.
RESUME = 2  # It goes down, and means: send what you held.
EXIT = 3  # It goes down, and ends the search.

NEWS = 4  # It goes both ways along the tree, with packed records of knowledge.
VALUES = 5  # It goes down with a first slot, and then the values that the next phase relies on.
STOP = 6  # It goes to the root with the number of a signal.
CLIQUES = 7  # It goes to the root with listed cliques.
CREDIT = 8  # It comes from the root, once a batch of cliques has been written.
PLAN = 9  # It goes down, and says who in the subtree works on which node pool.
PROGRESS = 10  # It goes up with rows of node pool, bound, seconds spent and subtree weight done.

# Each later kind is about one node pool, whose number is in the kind's higher bits.
WORK = 11  # It carries packed subproblems from a manager, or to one as a donation.
REQUEST = 12  # It goes up with the WORK messages received, the weight wanted, and whether idle.
DONATE = 13  # It goes down, and means: give work back when you can.
CANCEL = 14  # It goes down with a slot, from which on the subproblems are to be dropped.

DEAL = 15  # It goes down with a phase, and then all of its subproblems.
DONE = 16  # It acknowledges a DEAL or a DONATION.
STEAL = 17  # It says whether the thief will wait for work rather than be refused.
DONATION = 18  # It answers with the phase, whether the thief was waiting, and subproblems.
REFUSAL = 19  # It answers that there is nothing to give.

FIRST_OWN_KIND = 20  # An engine's own schedule may define the kinds from here on.
KINDS = 32
WITH_WORK = (WORK, DEAL, DONATION)


def compose(
    kind: int, source: int, destination: int, numbers: tuple[int, ...], tail: Message | None
) -> Message:
    head = np.array((kind, source, destination, *numbers), dtype=np.int64)
    return head if tail is None else np.concatenate((head, tail))
