"""Read and write packed subproblems. The layout is that of cython_core/search/header.pxi."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maxclique_core.search.subproblem_header import (
    BOUND,
    BRANCH_COUNT,
    HEADER,
    KIND,
    NODE,
    ROOTS,
    SLOT,
    SUBTREE_WEIGHT,
    WHOLE_WEIGHT,
)

Packed = NDArray[np.int64]

# The core never sees the kinds from ORBITAL_NODE on. Those from FIRST_OWN_KIND on are an engine's.
ORBITAL_NODE = 8  # This is an unopened node whose candidates may have symmetry.
FIRST_OWN_KIND = 9
#: In a snapshot, the kind's higher bits hold the node pool's number.
KINDS = 256

NOTHING: Packed = np.empty(0, dtype=np.int64)


def node(
    clique: Sequence[int],
    candidates: ArrayLike,
    bound: int,
    slot: int = 0,
    weight: float = 1.0,
    own: Packed = NOTHING,
) -> Packed:
    """Make an unopened node: extend `clique` among `candidates`, to a value of at most `bound`.

    `weight` is its subtree weight. `own` holds integers that only the engine which made them reads.
    """
    vertices = np.asarray(candidates, dtype=np.int64)
    length = HEADER + len(clique) + len(vertices) + len(own)
    header = [length, NODE, slot, bound, int(weight * WHOLE_WEIGHT), len(clique), len(vertices), 0]
    return np.concatenate([np.array([*header, *clique], dtype=np.int64), vertices, own])


def roots(vertex_count: int, bound: int) -> Packed:
    """Make a whole sparse problem: every vertex against its earlier neighbours."""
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
    """A lone piece is not copied: those of a large graph can take a tenth of a second each."""
    filled = [np.asarray(piece, np.int64) for piece in pieces if len(piece)]
    return filled[0] if len(filled) == 1 else np.concatenate([NOTHING, *filled])


def tagged(packed: Packed, pool: int) -> Packed:
    copy = packed.copy()
    for subproblem in each(copy):
        subproblem[KIND] += KINDS * pool
    return copy


def as_whole(packed: Packed) -> Packed:
    """Scale the subtree weights so that they add up to 1."""
    copy, total = packed.copy(), sum(map(subtree_weight, each(packed)))
    for subproblem in each(copy) if total else ():
        weight = min(1.0, subtree_weight(subproblem) / total)
        subproblem[SUBTREE_WEIGHT] = int(WHOLE_WEIGHT * weight)
    return copy


def pools_in(packed: Packed) -> set[int]:
    return {int(subproblem[KIND]) // KINDS for subproblem in each(packed)}


def by_pool(packed: Packed) -> dict[int, Packed]:
    """Sort tagged subproblems by their node pools, and take the tags off."""
    groups: dict[int, list[Packed]] = {}
    for subproblem in each(packed.copy()):
        pool, subproblem[KIND] = divmod(int(subproblem[KIND]), KINDS)
        groups.setdefault(pool, []).append(subproblem)
    return {pool: join(group) for pool, group in groups.items()}


def by_slot(packed: Packed) -> dict[int, Packed]:
    groups: dict[int, list[Packed]] = {}
    for subproblem in each(packed):
        groups.setdefault(int(subproblem[SLOT]), []).append(subproblem)
    return {slot: join(group) for slot, group in groups.items()}


def largest_bound(packed: Packed) -> int:
    return max((int(subproblem[BOUND]) for subproblem in each(packed)), default=0)


def branch_bounds(frame: Packed) -> Packed:
    """Return a writable view of a frame's bounds, where 0 marks another worker's branch."""
    return frame[len(frame) - 2 * int(frame[BRANCH_COUNT]) + 1 :: 2]


def summarise(packed: Packed) -> Packed:
    """Make one empty node for each pool and slot, with the largest bound and the total weight."""
    totals: dict[tuple[int, int], tuple[int, int]] = {}
    for subproblem in each(packed):
        kind, slot, bound, weight = subproblem[KIND : SUBTREE_WEIGHT + 1].tolist()
        key = kind - kind % KINDS + NODE, slot
        old_bound, old_weight = totals.get(key, (0, 0))
        totals[key] = max(bound, old_bound), min(weight + old_weight, WHOLE_WEIGHT)
    rows = [(HEADER, *key, *total, 0, 0, 0) for key, total in totals.items()]
    return np.array(rows, dtype=np.int64).reshape(-1)


def pack_arrays(arrays: Sequence[ArrayLike]) -> Packed:
    flat = [np.asarray(array, dtype=np.int64).reshape(-1) for array in arrays]
    return join([np.array([len(flat), *map(len, flat)]), *flat])


def unpack_arrays(packed: Packed) -> list[Packed]:
    at, arrays = 1 + int(packed[0]), []
    for length in packed[1:at].tolist():
        arrays.append(packed[at : at + length])
        at += length
    return arrays
