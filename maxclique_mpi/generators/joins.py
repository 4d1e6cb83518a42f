"""Joins of n copies of a small graph, which have exponentially many maximal cliques."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.generators.pairwise import graph_from_rule, require_vertices
from maxclique_mpi.generators.parameters import whole_number
from maxclique_mpi.graph import Graph

Places = NDArray[np.int64]


def _join(copies: int, size: int, adjacent: Callable[[Places, Places], NDArray[np.bool_]]) -> Graph:
    """Different copies are fully joined; `adjacent` decides for two places of the same copy."""
    count = require_vertices(whole_number("n", copies, 1) * size)
    copy, place = np.divmod(np.arange(count), size)
    return graph_from_rule(
        range(1, count + 1),
        lambda rows: (copy[rows, None] != copy) | adjacent(place[rows, None], place),
    )


def felt(n: int) -> Graph:
    """The join of n 5-cycles: 5^n maximal cliques, each of 2n vertices."""
    return _join(n, 5, lambda u, v: (v == (u + 1) % 5) | (v == (u - 1) % 5))


def moon_moser(n: int) -> Graph:
    """The join of n triples without edges: 3^n maximal cliques, each of n vertices."""
    return _join(n, 3, np.equal)


def tarjan(m: int, n: int) -> Graph:
    """The join of n pairs of m-cliques: 2^n maximal cliques, each of mn vertices."""
    m = whole_number("m", m, 1)
    return _join(n, 2 * m, lambda u, v: (u < m) == (v < m))
