"""Vertex orders. Colouring goes from the front, and branching from the back."""

from __future__ import annotations

import math

import numpy as np

from maxclique_mpi.kernel import kernel
from maxclique_mpi.options import Options
from maxclique_mpi.presolve.matrices import colour_count, density_of
from maxclique_mpi.presolve.small_search import SmallSearch
from maxclique_mpi.problem import Matrix, Vertices

PUBLISHED_ORDERS = {
    "bbmc": "degree",
    "cliquer": "colour",
    "kreher-stinson": "natural",
    "bron-kerbosch": "natural",
    "subsets": "natural",
    "greedy": "degree",
}
# Search nodes spent on each independent set of a partition.
PARTITION_NODES = 3000
# Below this density independent sets are expensive to find, and colouring is tight enough.
PARTITION_DENSITY = 0.6
# A partition is tried if some independent set is this much larger than chance explains ...
PARTITION_SURPRISE = 1.15
# ... and is used if it has at most this share of the greedy colouring's classes.
PARTITION_GAIN = 0.85


def partition_order(matrix: Matrix) -> Vertices:
    """Take out a largest independent set again and again. Graphs from constraint problems hide a
    few large classes that greedy colouring misses."""
    conflicts = kernel.complement_of(matrix)
    by_degeneracy = kernel.degeneracy_order(conflicts)
    search = SmallSearch(kernel.submatrix(conflicts, by_degeneracy))
    left = np.ones(len(matrix), dtype=bool)
    order: list[int] = []
    largest = len(matrix)
    while left.any():
        members = search.largest_clique(left.nonzero()[0], largest, PARTITION_NODES)
        if search.finished:
            largest = len(members)
        left[members] = False
        order += members
    return by_degeneracy[order]


def _hides_large_classes(matrix: Matrix) -> bool:
    size, density = len(matrix), density_of(matrix)
    if not PARTITION_DENSITY <= density < 1:
        return False
    by_chance = 2 * math.log(size) / -math.log(1 - density)
    found = len(kernel.greedy_clique(kernel.complement_of(matrix), size))
    return found >= PARTITION_SURPRISE * by_chance


def _best_order(matrix: Matrix) -> tuple[str, Vertices]:
    by_degeneracy = kernel.degeneracy_order(matrix)
    if _hides_large_classes(matrix):
        by_partition = partition_order(matrix)
        partition_colours, greedy_colours = (
            colour_count(kernel.submatrix(matrix, order)) for order in (by_partition, by_degeneracy)
        )
        if partition_colours <= PARTITION_GAIN * greedy_colours:
            return "colour", by_partition
    return "degeneracy", by_degeneracy


def choose_order(matrix: Matrix, options: Options) -> tuple[str, Vertices]:
    """The order's name, and the vertices in that order."""
    name = options.order
    if name == "auto":
        name = PUBLISHED_ORDERS.get(options.algorithm, "auto")
    natural = np.arange(len(matrix), dtype=np.int32)
    if name == "natural":  # Cliquer's dolls grow from the last vertex
        return name, natural[::-1] if options.algorithm == "cliquer" else natural
    if name == "degree":
        return name, natural[np.argsort(-kernel.degrees_of(matrix), kind="stable")]
    if name == "degeneracy":
        return name, kernel.degeneracy_order(matrix)
    if name == "colour":
        greedy = options.algorithm == "cliquer"
        return name, kernel.degree_colouring(matrix)[0] if greedy else partition_order(matrix)
    return _best_order(matrix)
