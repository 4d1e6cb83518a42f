"""Find the orbits and random elements of a permutation group, from its generators."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.problem import Vertices

#: Each permutation is a row, which holds the image of each vertex.
Permutations = NDArray[np.int32]
# More generators give way to so many random products, which nearly always generate as much.
MOST_GENERATORS = 12
MIXING_STEPS = 100  # After so many, the elements of product replacement count as random.


def _components(size: int, tails: Vertices, heads: Vertices) -> tuple[Vertices, NDArray[np.int64]]:
    links = Graph.from_index_pairs(size, tails, heads)
    return sparse.components(links.offsets, links.neighbours)


def orbits_of(generators: Permutations) -> list[Vertices]:
    size = generators.shape[1]
    rows, moved = np.nonzero(generators != np.arange(size))
    grouped, ends = _components(size, moved.astype(np.int32), generators[rows, moved])
    return np.split(grouped, ends[:-1])


def merged(labels: Vertices, element: Vertices) -> Vertices:
    """Number each vertex's orbit, once the group has this element too."""
    grouped, ends = _components(int(labels.max()) + 1, labels, labels[element])
    new = np.empty_like(grouped)
    new[grouped] = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    return new[labels]


def _power(element: Vertices, exponent: int) -> Vertices:
    result = np.arange(len(element), dtype=np.int32)
    for bit in f"{exponent:b}":
        result = result[result] if bit == "0" else element[result[result]]
    return result


class RandomElements:
    """The elements are drawn by product replacement."""

    def __init__(self, generators: Permutations, random: np.random.Generator) -> None:
        self._random = random
        self.identity = self._last = np.arange(generators.shape[1], dtype=np.int32)
        self._pool = [*generators, *[self.identity] * 4]
        for _ in range(MIXING_STEPS):
            self.any()

    def any(self) -> Vertices:
        pool = self._pool
        one, other = self._random.permutation(len(pool))[:2]
        pool[one] = pool[one][pool[other]]
        self._last = self._last[pool[one]]
        return self._last

    def conjugate(self, element: Vertices) -> Vertices:
        by, result = self.any(), np.empty_like(element)
        result[by] = by[element]
        return result

    def power(self, element: Vertices) -> Vertices:
        """Draw a power whose order divides a cycle's length. A small order is the likelier."""
        lengths = set(np.bincount(merged(self.identity, element)).tolist())
        longest = int(self._random.choice(sorted(lengths - {1}) or [1]))
        orders = np.flatnonzero(longest % np.arange(2, longest + 1) == 0) + 2
        if not len(orders):
            return element
        order = self._random.choice(orders, p=(1 / orders) / (1 / orders).sum())
        return _power(element, math.lcm(*lengths) // int(order))


def few_generators(generators: Permutations) -> Permutations:
    """Return at most MOST_GENERATORS, since every worker and the checkpoint hold them."""
    if len(generators) <= MOST_GENERATORS:
        return generators
    products = np.tile(np.arange(generators.shape[1], dtype=np.int32), (MOST_GENERATORS, 1))
    random = np.random.default_rng(0)
    for generator in generators:
        chosen = random.random(MOST_GENERATORS) < 0.5
        products[chosen] = generator[products[chosen]]
    return products
