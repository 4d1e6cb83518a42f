"""The message protocol. A message is an int64 array: kind, source, destination, payload."""

from __future__ import annotations

import numpy as np

from maxclique_mpi.parallel.transports.base import Message

# The snapshot travels along the tree and is never held back.
SNAPSHOT = 0  # down: hold your messages and report; [level of detail]
REPORT = 1  # up: a subtree's packed Report
RESUME = 2  # down: send what you held
EXIT = 3  # down

INCUMBENT = 4  # along the tree in both directions: packed cliques, upper bounds and facts
VALUES = 5  # down: [first slot], then the values that the next phase relies on
STOP = 6  # to the root: [signal number]
CLIQUES = 7  # to the root: listed cliques
CREDIT = 8  # from the root: one batch of cliques has been written

# From here to CANCEL a message is about one node pool, whose number is in its kind's higher bits.
WORK = 9  # manager: packed subproblems, down or, as a donation, up
REQUEST = 10  # manager, up: [WORK messages received, share wanted, idle]
DONATE = 11  # manager, down: give work back when you can

DEAL = 12  # static and steal, down: [phase], then all of its subproblems
DONE = 13  # static and steal: acknowledges a DEAL or LOOT
STEAL = 14  # steal: [whether to wait for work rather than be refused]
DONATION = 15  # steal: [phase, whether the thief was waiting], then subproblems
REFUSAL = 16  # steal: nothing to give
CANCEL = 17  # manager, down: [slot] drop the subproblems from this slot on

PLAN = 18  # down: who in the subtree works on which node pool
PROGRESS = 19  # up: rows of node pool, bound, and the bits of the seconds spent and the share done

# A sweep's, about one node pool too. Its states travel as WORK, between any two workers.
SAMPLE = 20  # to the root: [layer, states made, their bytes], then some of their keys
RANGES = 21  # from the root: [layer, senders, owners], then the owners and the keys between them

KINDS = 32
WITH_WORK = (WORK, DEAL, DONATION)


def tagged(kind: int, pool: int) -> int:
    return kind + KINDS * pool


def compose(
    kind: int, source: int, destination: int, numbers: tuple[int, ...], tail: Message | None
) -> Message:
    head = np.array((kind, source, destination, *numbers), dtype=np.int64)
    return head if tail is None else np.concatenate((head, tail))
