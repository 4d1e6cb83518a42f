"""Read and write packed subproblems. The layout is that of cython_core/search/header.pxi."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_core.search.subproblem_header import (
    BRANCH_COUNT,
    HEADER,
    NODE,
    ROOTS,
    SHARE,
    SLOT,
    WHOLE_SHARE,
)

Packed = NDArray[np.int64]

#: A kind that the core never sees: an unopened node whose candidates may have symmetry.
ORBITAL_NODE = 8

NOTHING: Packed = np.empty(0, dtype=np.int64)


def node(
    clique: Sequence[int],
    candidates: ArrayLike,
    bound: int,
    slot: int = 0,
    share: float = 1.0,
    own: Packed = NOTHING,
) -> Packed:
    """An unopened node: extend `clique` among `candidates`, to a value of at most `bound`.

    `own` follows the candidates: integers that only the node solver which made them reads.
    """
    vertices = np.asarray(candidates, dtype=np.int64)
    length = HEADER + len(clique) + len(vertices) + len(own)
    header = [length, NODE, slot, bound, int(share * WHOLE_SHARE), len(clique), len(vertices), 0]
    return np.concatenate([np.array([*header, *clique], dtype=np.int64), vertices, own])


def roots(vertex_count: int, bound: int) -> Packed:
    """A whole sparse problem: every vertex against its earlier neighbours."""
    header = [HEADER + 3, ROOTS, 0, bound, WHOLE_SHARE, 0, 3, 0]
    return np.array([*header, 0, vertex_count, 1], dtype=np.int64)


def each(packed: Packed) -> Iterator[Packed]:
    at = 0
    while at < len(packed):
        length = int(packed[at])
        yield packed[at : at + length]
        at += length


def share_of(subproblem: Packed) -> float:
    return int(subproblem[SHARE]) / WHOLE_SHARE


def join(pieces: Iterable[Packed]) -> Packed:
    return np.concatenate([NOTHING, *pieces])


def branch_bounds(frame: Packed) -> Packed:
    """A writable view of a frame's bounds; 0 marks a branch that is someone else's."""
    return frame[len(frame) - 2 * int(frame[BRANCH_COUNT]) + 1 :: 2]


def summarise(packed: Packed) -> Packed:
    """One empty subproblem for each slot, with the largest bound and the total share."""
    totals: dict[int, tuple[int, int]] = {}
    for subproblem in each(packed):
        slot, bound, share = subproblem[SLOT : SHARE + 1].tolist()
        old_bound, old_share = totals.get(slot, (0, 0))
        totals[slot] = max(bound, old_bound), min(share + old_share, WHOLE_SHARE)
    rows = [(HEADER, NODE, slot, *total, 0, 0, 0) for slot, total in totals.items()]
    return np.array(rows, dtype=np.int64).reshape(-1)
