"""Graphs whose cliques are packings of blocks, and designs when they are large enough."""

from itertools import combinations
from math import comb

from maxclique_mpi.generators.pairwise import overlap_graph, require_vertices
from maxclique_mpi.generators.parameters import whole_number
from maxclique_mpi.graph import Graph

# More points have too many pairs for the vertex limit.
MAX_POINTS = 512


def subsets(points: int, size: int) -> list[tuple[int, ...]]:
    """The subsets of range(points) of that size, in lexicographic order."""
    require_vertices(comb(points, size))
    return list(combinations(range(points), size))


def design(t: int, v: int, k: int) -> Graph:
    """The k-subsets of v points, joined when they share fewer than t.

    A clique of C(v, t) / C(k, t) blocks is a t-(v, k, 1) design. Labels read "1-2-4".
    """
    v = whole_number("v", v, 1, MAX_POINTS)
    k = whole_number("k", k, 1, v)
    t = whole_number("t", t, 1, k)
    blocks = subsets(v, k)
    labels = ["-".join(str(point + 1) for point in block) for block in blocks]
    return overlap_graph(labels, blocks, v, t - 1)
