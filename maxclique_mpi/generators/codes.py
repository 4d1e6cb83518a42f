"""The cliques of these graphs are codes and designs: words or blocks that lie far apart."""

from itertools import combinations, product
from math import comb

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.generators.pairwise import (
    MAX_VERTICES,
    graph_from_rule,
    overlap_graph,
    require_vertices,
)
from maxclique_mpi.generators.parameters import whole_number
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory

# More points have too many pairs for the vertex limit.
MAX_POINTS = 512
BASES = "ACGT"
MAX_BITS = MAX_VERTICES.bit_length() - 1
# Each ordered pair of words takes this much in the table of distances, temporaries and rows.
DNA_BYTES_PER_PAIR = 10


def _subsets(points: int, size: int) -> list[tuple[int, ...]]:
    """Return the subsets of range(points) of that size, in lexicographic order."""
    require_vertices(comb(points, size))
    return list(combinations(range(points), size))


def hamming(bits: int, distance: int) -> Graph:
    """Join the binary words of that length that differ in `distance` places or more."""
    bits = whole_number("bits", bits, 1, MAX_BITS)
    distance = whole_number("distance", distance, 1)
    words = np.arange(1 << bits)
    is_far = np.array([word.bit_count() >= distance for word in range(1 << bits)])
    labels = [f"{word:0{bits}b}" for word in range(1 << bits)]
    return graph_from_rule(labels, lambda rows: is_far[words[rows, None] ^ words])


def johnson(n: int, weight: int, distance: int) -> Graph:
    """Join the n-bit words with `weight` ones that differ in `distance` places or more."""
    n = whole_number("n", n, 1, MAX_POINTS)
    weight = whole_number("weight", weight, 0, n)
    distance = min(whole_number("distance", distance, 1), n + 1)
    # The words increase as binary numbers, which is how the DIMACS graphs are numbered.
    supports = sorted(_subsets(n, weight), key=lambda ones: ones[::-1])
    labels = [f"{sum(1 << one for one in ones):0{n}b}" for ones in supports]
    return overlap_graph(labels, supports, n, (2 * weight - distance) // 2)


def dna_code(length: int, distance: int, transpositions: bool = True) -> Graph:
    """Join the words over ACGT of that length that are `distance` edits or more apart.

    An edit inserts, deletes or replaces a letter or, with `transpositions`, swaps two neighbours.
    """
    length = whole_number("length", length, 1, MAX_BITS // 2)
    distance = min(whole_number("distance", distance, 1), length + 1)
    require_memory(DNA_BYTES_PER_PAIR * 16**length, "this graph")
    distances = _edit_distances(length, transpositions)
    labels = ["".join(word) for word in product(BASES, repeat=length)]
    return graph_from_rule(labels, lambda rows: distances[rows] >= distance)


def _edit_distances(length: int, transpositions: bool) -> NDArray[np.uint8]:
    """Run the Lowrance-Wagner recurrence for all pairs at once, so that prefixes are shared.

    `table[i, j]` has a row for each word of i letters and a column for each word of j.
    """
    table: dict[tuple[int, int], NDArray[np.uint8]] = {}

    def prefixes(i: int, j: int, cut_i: int, cut_j: int) -> NDArray[np.uint8]:
        """Return the words' distances without their last letters, shaped like table[i, j]."""
        return table[i - cut_i, j - cut_j].repeat(4**cut_j, axis=1).repeat(4**cut_i, axis=0)

    def differ(i: int, j: int, back_i: int, back_j: int) -> NDArray[np.bool_]:
        """Do the letters differ that stand this far before the last ones?"""
        down = (np.arange(4**i) // 4**back_i % 4).astype(np.uint8)
        across = (np.arange(4**j) // 4**back_j % 4).astype(np.uint8)
        return np.not_equal.outer(down, across)

    for i, j in product(range(length + 1), repeat=2):
        if i == 0 or j == 0:
            table[i, j] = np.full((4**i, 4**j), i + j, dtype=np.uint8)
            continue
        best = np.minimum(prefixes(i, j, 1, 0), prefixes(i, j, 0, 1)) + np.uint8(1)
        np.minimum(best, prefixes(i, j, 1, 1) + differ(i, j, 0, 0), out=best)
        for back_i, back_j in product(range(1, i), range(1, j)):
            # A swap with edits between its letters in both words never beats replacing.
            if transpositions and 1 in (back_i, back_j):
                cost = prefixes(i, j, back_i + 1, back_j + 1) + np.uint8(back_i + back_j - 1)
                swapped = ~(differ(i, j, back_i, 0) | differ(i, j, 0, back_j))
                np.minimum(best, cost, out=best, where=swapped)
        table[i, j] = best
    return table[length, length]


def design(t: int, v: int, k: int) -> Graph:
    """Join the k-subsets of v points that share fewer than t.

    A clique of C(v, t) / C(k, t) blocks is a t-(v, k, 1) design. Labels read "1-2-4".
    """
    v = whole_number("v", v, 1, MAX_POINTS)
    k = whole_number("k", k, 1, v)
    t = whole_number("t", t, 1, k)
    blocks = _subsets(v, k)
    labels = ["-".join(str(point + 1) for point in block) for block in blocks]
    return overlap_graph(labels, blocks, v, t - 1)
