"""Deal a phase's subproblems so that every worker can work out its own hand."""

from __future__ import annotations

import numpy as np

from maxclique_core.search.subproblem_header import FRAME, HEADER, KIND, ROOTS, SUBTREE_WEIGHT
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.subproblems import Packed


def _owners(first: int, count: int, worker_count: int, seed: int | None) -> Packed:
    """Say who gets each of the cards numbered from `first`: in turn, or by a seeded hash."""
    cards = np.arange(first, first + count, dtype=np.uint64)
    if seed is not None:
        cards += np.uint64(seed * 0x9E3779B97F4A7C15 % 2**64)
        for _ in range(2):
            cards = (cards ^ (cards >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)
        cards >>= np.uint64(32)
    return (cards % np.uint64(worker_count)).astype(np.int64)


def hand_of(address: int, worker_count: int, packed: Packed, seed: int | None) -> Packed:
    """Return one worker's hand. A card is a frame's branch, a sparse root or an unopened node."""
    hand, dealt = [], 0
    for original in subproblems.each(packed):
        subproblem = original.copy()
        if subproblem[KIND] == ROOTS:
            start, stop, step = subproblem[HEADER:].tolist()
            subproblem[HEADER:] = start + address * step, stop, min(step * worker_count, stop)
            subproblem[SUBTREE_WEIGHT] //= worker_count
            hand.append(subproblem)
            continue
        bounds = subproblems.branch_bounds(subproblem) if subproblem[KIND] == FRAME else None
        cards = 1 if bounds is None else len(bounds)
        mine = _owners(dealt, cards, worker_count, seed) == address
        dealt += cards
        if bounds is not None:
            bounds *= mine
            subproblem[SUBTREE_WEIGHT] = int(subproblem[SUBTREE_WEIGHT]) * int(mine.sum()) // cards
        if mine.any():
            hand.append(subproblem)
    return subproblems.join(hand)
