"""Seeded graphs of conflicts, with their answers."""

import itertools

import numpy as np
import oracle
from scipy.spatial import KDTree

from maxclique_mpi.graph import Graph


def random_case(seed, heaviest, most=36):
    random = np.random.default_rng(seed)
    size = int(random.integers(1, most))
    conflicts = oracle.random_adjacency(size, random.choice([0.1, 0.2, 0.3, 0.6]), random)
    weights = heaviest and random.integers(1, heaviest, size)
    counted = np.ones(size) if weights is None else weights
    answer = oracle.heaviest_clique(oracle.complement(conflicts), counted)
    return Graph.from_adjacency(conflicts), weights, answer


def planted_formula(variables, seed):
    """A satisfiable 3-SAT formula as a graph: an edge for each variable, a triangle a clause."""
    random = np.random.default_rng(seed)
    edges = [(2 * v, 2 * v + 1) for v in range(variables)]
    size = 2 * variables
    while size < 14 * variables:
        literals = 2 * random.choice(variables, 3, replace=False) + random.integers(2, size=3)
        if (literals % 2).any():
            edges += itertools.combinations(range(size, size + 3), 2)
            edges += zip(range(size, size + 3), literals, strict=True)
            size += 3
    return Graph.from_index_pairs(size, *random.permutation(size)[edges].T), 5 * variables


def disks(size, degree, seed):
    """Random points of a square, in conflict where they are close."""
    points = KDTree(np.random.default_rng(seed).random((size, 2)))
    pairs = points.query_pairs((degree / size / np.pi) ** 0.5, output_type="ndarray")
    return Graph.from_index_pairs(size, *pairs.T)
