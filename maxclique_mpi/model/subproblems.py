"""Read and write packed subproblems. The layout is that of cython_core/search/header.pxi."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_core.search.subproblem_header import (
    BRANCH_COUNT,
    HEADER,
    KIND,
    NODE,
    ROOTS,
    SUBTREE_WEIGHT,
    WHOLE_WEIGHT,
)

Packed = NDArray[np.int64]

# Kinds that the core never sees.
ORBITAL_NODE = 8  # an unopened node whose candidates may have symmetry
ROLE = 9  # a solver's task in the core-guided search
STATES = 10  # of one layer of a narrow order
#: In a report or a checkpoint, the kind's higher bits hold the node pool's number.
KINDS = 256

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
    header = [length, NODE, slot, bound, int(share * WHOLE_WEIGHT), len(clique), len(vertices), 0]
    return np.concatenate([np.array([*header, *clique], dtype=np.int64), vertices, own])


def roots(vertex_count: int, bound: int) -> Packed:
    """A whole sparse problem: every vertex against its earlier neighbours."""
    header = [HEADER + 3, ROOTS, 0, bound, WHOLE_WEIGHT, 0, 3, 0]
    return np.array([*header, 0, vertex_count, 1], dtype=np.int64)


def each(packed: Packed) -> Iterator[Packed]:
    at = 0
    while at < len(packed):
        length = int(packed[at])
        yield packed[at : at + length]
        at += length


def subtree_weight(subproblem: Packed) -> float:
    return int(subproblem[SUBTREE_WEIGHT]) / WHOLE_WEIGHT


def join(pieces: Iterable[Packed]) -> Packed:
    return np.concatenate([NOTHING, *pieces])


def tagged(packed: Packed, pool: int) -> Packed:
    if not pool:
        return packed
    copy = packed.copy()
    for subproblem in each(copy):
        subproblem[KIND] += KINDS * pool
    return copy


def as_whole(packed: Packed) -> Packed:
    """With shares that add up to 1."""
    copy, total = packed.copy(), sum(map(subtree_weight, each(packed)))
    for subproblem in each(copy) if total else ():
        subproblem[SUBTREE_WEIGHT] = int(
            WHOLE_WEIGHT * min(1.0, subtree_weight(subproblem) / total)
        )
    return copy


def pools_in(packed: Packed) -> set[int]:
    return {int(subproblem[KIND]) // KINDS for subproblem in each(packed)}


def by_pool(packed: Packed) -> dict[int, Packed]:
    """Tagged subproblems, without their tags."""
    groups: dict[int, list[Packed]] = {}
    for subproblem in each(packed.copy()):
        pool, subproblem[KIND] = divmod(int(subproblem[KIND]), KINDS)
        groups.setdefault(pool, []).append(subproblem)
    return {pool: join(group) for pool, group in groups.items()}


def branch_bounds(frame: Packed) -> Packed:
    """A writable view of a frame's bounds; 0 marks a branch that is someone else's."""
    return frame[len(frame) - 2 * int(frame[BRANCH_COUNT]) + 1 :: 2]


def summarise(packed: Packed) -> Packed:
    """One empty subproblem for each node pool and slot, with the largest bound and total share."""
    totals: dict[tuple[int, int], tuple[int, int]] = {}
    for subproblem in each(packed):
        kind, slot, bound, share = subproblem[KIND : SUBTREE_WEIGHT + 1].tolist()
        key = kind - kind % KINDS + NODE, slot
        old_bound, old_share = totals.get(key, (0, 0))
        totals[key] = max(bound, old_bound), min(share + old_share, WHOLE_WEIGHT)
    rows = [(HEADER, *key, *total, 0, 0, 0) for key, total in totals.items()]
    return np.array(rows, dtype=np.int64).reshape(-1)
